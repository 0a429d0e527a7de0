/**
 * The state machines of RFC 3261 17 as corrected by RFC 6026, on an injected scheduler, and the
 * admission of new requests under overload. Each event loop has a {@link
 * dev.mayday.sip.transaction.SipStack} of its own, so nothing here takes a lock.
 */
@NullMarked
package dev.mayday.sip.transaction;

import org.jspecify.annotations.NullMarked;
