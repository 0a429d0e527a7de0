/**
 * Where a caller is, and the forms in which that travels: the shapes of RFC 5491, the civic
 * addresses of RFC 5139, PIDF-LO, HELD, cell identities and the Geolocation header. It also holds
 * the one XML set-up that the whole project reads and writes with. No I/O.
 */
@NullMarked
package dev.mayday.location;

import org.jspecify.annotations.NullMarked;
