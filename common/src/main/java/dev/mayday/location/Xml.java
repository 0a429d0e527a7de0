package dev.mayday.location;

import com.ctc.wstx.api.WstxInputProperties;
import com.ctc.wstx.stax.WstxInputFactory;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;
import org.codehaus.stax2.XMLInputFactory2;
import org.codehaus.stax2.io.Stax2ByteArraySource;

/**
 * The one place that sets up XML reading, for documents from strangers: no DTD, no entity, and at
 * most {@value #MAX_DEPTH} elements deep. {@link XmlWriter} is its counterpart.
 */
public final class Xml {
  public static final int MAX_DEPTH = 64;

  private static final WstxInputFactory WITH_NAMESPACES = factory(true);
  private static final WstxInputFactory WITHOUT_NAMESPACES = factory(false);

  /** Reads what it needs of a document, given a reader that stands on the root's start tag. */
  @FunctionalInterface
  public interface Reading<T> {
    T from(XMLStreamReader reader) throws XMLStreamException;
  }

  private Xml() {}

  public static <T> T read(byte[] bytes, Reading<T> reading) throws XMLStreamException {
    return read(WITH_NAMESPACES, bytes, reading);
  }

  /** For a document that uses a prefix that it never declared. Names come with their prefixes. */
  static <T> T readWithoutNamespaces(byte[] bytes, Reading<T> reading) throws XMLStreamException {
    return read(WITHOUT_NAMESPACES, bytes, reading);
  }

  /** Moves to the start of the next child. False when it reaches the parent's end tag instead. */
  public static boolean nextChild(XMLStreamReader reader) throws XMLStreamException {
    while (true) {
      int event = reader.next();
      if (event == XMLStreamConstants.START_ELEMENT || event == XMLStreamConstants.END_ELEMENT) {
        return event == XMLStreamConstants.START_ELEMENT;
      }
    }
  }

  /** From an element's start tag to its end tag. */
  public static void skip(XMLStreamReader reader) throws XMLStreamException {
    while (nextChild(reader)) {
      skip(reader);
    }
  }

  /** The element's own text, trimmed. The reader moves to its end tag, past any children. */
  public static String text(XMLStreamReader reader) throws XMLStreamException {
    String first = "";
    StringBuilder all = null;
    for (int event = reader.next();
        event != XMLStreamConstants.END_ELEMENT;
        event = reader.next()) {
      if (event == XMLStreamConstants.START_ELEMENT) {
        skip(reader);
      } else if (event == XMLStreamConstants.CHARACTERS || event == XMLStreamConstants.CDATA) {
        if (first.isEmpty()) {
          first = reader.getText();
        } else {
          all = (all == null ? new StringBuilder(first) : all).append(reader.getText());
        }
      }
    }
    return (all == null ? first : all.toString()).strip();
  }

  /** The element's name with no prefix. */
  public static String name(XMLStreamReader reader) {
    String name = reader.getLocalName();
    return name.substring(name.indexOf(':') + 1);
  }

  /** What is wrong with a document, on one line. */
  public static String cause(XMLStreamException e) {
    String message = String.valueOf(e.getMessage());
    int end = message.indexOf('\n');
    return (end < 0 ? message : message.substring(0, end)).strip();
  }

  /** Whether this can be an element's local name. Only ASCII names count. */
  static boolean isName(String name) {
    for (int i = 0; i < name.length(); i++) {
      char c = name.charAt(i);
      boolean letter = c < 128 && (Character.isLetter(c) || c == '_');
      if (!letter && !(i > 0 && ((c >= '0' && c <= '9') || c == '-' || c == '.'))) {
        return false;
      }
    }
    return !name.isEmpty();
  }

  private static <T> T read(WstxInputFactory factory, byte[] bytes, Reading<T> reading)
      throws XMLStreamException {
    // Senders often leave a blank line before the declaration, which XML forbids.
    int start = 0;
    while (start < bytes.length && bytes[start] > 0 && bytes[start] <= ' ') {
      start++;
    }
    XMLStreamReader reader =
        factory.createXMLStreamReader(new Stax2ByteArraySource(bytes, start, bytes.length - start));
    try {
      while (reader.next() != XMLStreamConstants.START_ELEMENT) {
        if (reader.getEventType() == XMLStreamConstants.DTD) {
          throw new XMLStreamException("a DTD is not allowed");
        }
      }
      return reading.from(reader);
    } finally {
      // Hands the buffers back for the next document.
      reader.close();
    }
  }

  private static WstxInputFactory factory(boolean namespaces) {
    WstxInputFactory factory = new WstxInputFactory();
    factory.setProperty(XMLInputFactory.IS_NAMESPACE_AWARE, namespaces);
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    factory.setProperty(WstxInputProperties.P_MAX_ELEMENT_DEPTH, MAX_DEPTH);
    // Lazy parsing would report bad text as an unchecked exception.
    factory.setProperty(XMLInputFactory2.P_LAZY_PARSING, false);
    factory.setProperty(XMLInputFactory2.P_PRESERVE_LOCATION, false);
    // Interning takes a lock that all threads share.
    factory.setProperty(XMLInputFactory2.P_INTERN_NS_URIS, false);
    return factory;
  }
}
