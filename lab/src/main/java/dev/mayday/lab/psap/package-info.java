/**
 * The PSAP simulator: any number of PSAPs and the PSTN gateway behind one SIP address. They ring,
 * answer or fail as they are told, find out where the caller is, and can call back.
 */
@NullMarked
package dev.mayday.lab.psap;

import org.jspecify.annotations.NullMarked;
