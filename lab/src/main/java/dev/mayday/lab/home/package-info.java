/**
 * The home network simulator: as much of an S-CSCF and an HSS as a P-CSCF needs behind it. It is a
 * registrar, a notifier of the reg event, and a proxy between its users.
 */
@NullMarked
package dev.mayday.lab.home;

import org.jspecify.annotations.NullMarked;
