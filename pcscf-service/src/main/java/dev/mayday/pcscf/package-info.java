/**
 * The P-CSCF (TS 24.229 5.2): a phone's first hop. It knows who is registered, tells emergency
 * requests from others, and hands them to an E-CSCF or turns them away with a 380 (5.2.10).
 */
@NullMarked
package dev.mayday.pcscf;

import org.jspecify.annotations.NullMarked;
