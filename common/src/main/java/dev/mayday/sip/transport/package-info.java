/**
 * Listeners, connections, flows and DNS (RFC 3261 18, RFC 3263, RFC 5626), and the event loops and
 * timers that they run on. The one package that touches the internals of Vert.x.
 */
@NullMarked
package dev.mayday.sip.transport;

import org.jspecify.annotations.NullMarked;
