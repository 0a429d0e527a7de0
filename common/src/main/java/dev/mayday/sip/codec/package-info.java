/**
 * Netty decoders for datagrams and streams, and the encoder. They find where a message begins and
 * ends, and answer nothing themselves. No reference-counted buffer leaves this package.
 */
@NullMarked
package dev.mayday.sip.codec;

import org.jspecify.annotations.NullMarked;
