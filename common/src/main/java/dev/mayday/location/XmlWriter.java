package dev.mayday.location;

import com.ctc.wstx.api.WstxOutputProperties;
import com.ctc.wstx.stax.WstxOutputFactory;
import java.io.ByteArrayOutputStream;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;
import org.codehaus.stax2.XMLStreamProperties;

/**
 * Writes one UTF-8 document, with no white space between elements. It is well-formed whatever the
 * values hold: markup is escaped, and a character that XML forbids becomes U+FFFD. Names are the
 * program's own and are written as given, prefix and all, so {@code xmlns} is an attribute here.
 */
public final class XmlWriter {
  private static final WstxOutputFactory FACTORY = new WstxOutputFactory();

  static {
    FACTORY.setProperty(XMLStreamProperties.XSP_NAMESPACE_AWARE, false);
    FACTORY.setProperty(WstxOutputProperties.P_USE_DOUBLE_QUOTES_IN_XML_DECL, true);
  }

  private final ByteArrayOutputStream bytes = new ByteArrayOutputStream(1024);
  private final XMLStreamWriter writer;

  private interface Step {
    void run() throws XMLStreamException;
  }

  public XmlWriter() {
    try {
      writer = FACTORY.createXMLStreamWriter(bytes, "UTF-8");
      writer.writeStartDocument("UTF-8", "1.0");
    } catch (XMLStreamException e) {
      throw new IllegalStateException(e);
    }
  }

  public XmlWriter start(String name) {
    return write(() -> writer.writeStartElement(name));
  }

  public XmlWriter attribute(String name, String value) {
    return write(() -> writer.writeAttribute(name, legal(value)));
  }

  public XmlWriter text(String text) {
    return write(() -> writer.writeCharacters(legal(text)));
  }

  public XmlWriter end() {
    return write(writer::writeEndElement);
  }

  /** A whole element that holds only text. */
  public XmlWriter element(String name, String text) {
    return start(name).text(text).end();
  }

  /** Ends every element that is still open, and the document. */
  public byte[] toBytes() {
    write(writer::writeEndDocument);
    write(writer::close);
    return bytes.toByteArray();
  }

  private XmlWriter write(Step step) {
    try {
      step.run();
      return this;
    } catch (XMLStreamException e) {
      throw new IllegalStateException("XML was written out of order", e);
    }
  }

  private static String legal(String text) {
    StringBuilder mended = null;
    for (int i = 0; i < text.length(); ) {
      int c = text.codePointAt(i);
      if (!isLegal(c)) {
        mended = mended == null ? new StringBuilder(text) : mended;
        mended.setCharAt(i, '\uFFFD');
      }
      i += Character.charCount(c);
    }
    return mended == null ? text : mended.toString();
  }

  /** XML 1.0 section 2.2. */
  private static boolean isLegal(int c) {
    return c < ' '
        ? c == '\t' || c == '\n' || c == '\r'
        : c < 0xD800 || (c >= 0xE000 && c <= 0xFFFD) || c >= 0x10000;
  }
}
