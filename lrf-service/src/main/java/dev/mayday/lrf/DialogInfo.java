package dev.mayday.lrf;

import dev.mayday.location.Xml;
import java.util.LinkedHashMap;
import java.util.Map;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.jspecify.annotations.Nullable;

/**
 * What a notification of the dialog event package (RFC 4235 section 4) says of one call.
 *
 * @param full whether it replaces all that was known
 * @param states of the call's dialogs, by their ids
 */
record DialogInfo(boolean full, Map<String, String> states) {
  static final String MEDIA_TYPE = "application/dialog-info+xml";

  /** Null if the body is no such document. */
  static @Nullable DialogInfo read(byte[] body, String callId) {
    try {
      return Xml.read(body, reader -> read(reader, callId));
    } catch (XMLStreamException e) {
      return null;
    }
  }

  private static DialogInfo read(XMLStreamReader reader, String callId) throws XMLStreamException {
    if (!Xml.name(reader).equals("dialog-info")) {
      throw new XMLStreamException("Not dialog-info");
    }
    boolean full = !"partial".equals(reader.getAttributeValue(null, "state"));
    Map<String, String> states = new LinkedHashMap<>();
    while (Xml.nextChild(reader)) {
      String itsCall = reader.getAttributeValue(null, "call-id");
      // A notifier that ignores the Event header's parameters tells of every call.
      if (!Xml.name(reader).equals("dialog") || (itsCall != null && !itsCall.equals(callId))) {
        Xml.skip(reader);
        continue;
      }
      String id = String.valueOf(reader.getAttributeValue(null, "id"));
      while (Xml.nextChild(reader)) {
        if (Xml.name(reader).equals("state")) {
          states.put(id, Xml.text(reader));
        } else {
          Xml.skip(reader);
        }
      }
    }
    return new DialogInfo(full, states);
  }
}
