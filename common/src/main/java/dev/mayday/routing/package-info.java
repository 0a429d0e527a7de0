/**
 * Finds the caller of an emergency request and chooses the PSAPs for that place and service, from
 * the operator's areas, civic rules, cells and access points. It can say why, in plain words. Used
 * by the LRF, and by an E-CSCF that has none.
 */
@NullMarked
package dev.mayday.routing;

import org.jspecify.annotations.NullMarked;
