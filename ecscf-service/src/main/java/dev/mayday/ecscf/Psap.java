package dev.mayday.ecscf;

import dev.mayday.sip.message.Uri;
import org.jspecify.annotations.Nullable;

/**
 * A PSAP to try.
 *
 * @param contact as the LRF or the settings gave it, with any URI headers
 */
record Psap(Uri contact) {
  /** Null for a URI that no request can be sent to. */
  static @Nullable Psap at(Uri contact) {
    if (contact.isSip()) {
      return new Psap(contact);
    }
    // A tel URI can hold no headers (RFC 3966 3), but some LRFs append them.
    String text = contact.toString();
    int headers = text.indexOf('?');
    Uri number = headers < 0 ? contact : Uri.parse(text.substring(0, headers));
    return number != null && number.isTel() ? new Psap(number) : null;
  }

  Uri uri() {
    return contact.withoutHeaders();
  }

  boolean isInPstn() {
    return contact.isTel() || "phone".equalsIgnoreCase(contact.parameters().get("user"));
  }
}
