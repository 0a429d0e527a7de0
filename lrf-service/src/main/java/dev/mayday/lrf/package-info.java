/**
 * The Location Retrieval Function (TS 24.229 5.12): a redirect server that tells the E-CSCF which
 * PSAPs to try, and tells those PSAPs where the caller is, by value, by reference or by key. {@link
 * dev.mayday.lrf.Redirector} is the clause itself.
 */
@NullMarked
package dev.mayday.lrf;

import org.jspecify.annotations.NullMarked;
