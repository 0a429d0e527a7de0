/**
 * Stateful forwarding (RFC 3261 16) with a sequential search, and route tokens.
 *
 * <p>Each side of a dialog gets a Record-Route of its own, whose token says where requests from
 * that side go next. So a proxy needs no state to carry a dialog, any replica with the same secret
 * can take it over, and no request can be steered anywhere else.
 */
@NullMarked
package dev.mayday.sip.proxy;

import org.jspecify.annotations.NullMarked;
