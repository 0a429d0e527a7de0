/**
 * Message bodies as bytes: media types, and multipart bodies read, searched and rewritten (RFC
 * 2046, RFC 5621). Reading takes linear time and never fails: what cannot be understood stays one
 * opaque part.
 */
@NullMarked
package dev.mayday.mime;

import org.jspecify.annotations.NullMarked;
