/**
 * SIP messages as immutable values, their editor, URIs and typed views of headers. No I/O.
 *
 * <p>A message knows where each header lies in the bytes that it came in, and parses a value only
 * when asked. Whatever is not edited is written back as it came.
 */
@NullMarked
package dev.mayday.sip.message;

import org.jspecify.annotations.NullMarked;
