package dev.mayday.testing;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.StringReader;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.Source;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.Schema;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.w3c.dom.DOMImplementation;
import org.w3c.dom.ls.DOMImplementationLS;
import org.w3c.dom.ls.LSInput;
import org.xml.sax.SAXException;

/** Validates documents against the schemas in the test data. It reads files, never the network. */
public final class Schemas {
  public static final String PIDF_LO = "pidf-lo/all.xsd";

  /** HELD messages, with the PIDF-LO inside them. */
  public static final String HELD = PIDF_LO + " held/held.xsd";

  public static final String DIALOG_INFO = "dialog/dialog-info.xsd";

  private static final Map<String, Schema> loaded = new ConcurrentHashMap<>();

  private Schemas() {}

  /** The schema is a path under xsd/, or several with spaces between them. */
  public static void assertValid(String schema, byte[] document) {
    try {
      Validator validator = loaded.computeIfAbsent(schema, Schemas::load).newValidator();
      validator.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "");
      validator.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      validator.validate(new StreamSource(new ByteArrayInputStream(document)));
    } catch (SAXException | IOException e) {
      throw new AssertionError(
          e.getMessage() + "\n" + new String(document, StandardCharsets.UTF_8), e);
    }
  }

  /** Some copies of xml.xsd name a DTD that is not beside them, and that no validation needs. */
  private static LSInput emptyDtd() {
    try {
      DOMImplementation dom =
          DocumentBuilderFactory.newDefaultInstance().newDocumentBuilder().getDOMImplementation();
      LSInput input = ((DOMImplementationLS) dom).createLSInput();
      input.setCharacterStream(new StringReader(""));
      return input;
    } catch (ParserConfigurationException e) {
      throw new IllegalStateException(e);
    }
  }

  private static Schema load(String paths) {
    try {
      SchemaFactory factory = SchemaFactory.newDefaultInstance();
      factory.setProperty(XMLConstants.ACCESS_EXTERNAL_SCHEMA, "file");
      factory.setProperty(XMLConstants.ACCESS_EXTERNAL_DTD, "");
      factory.setResourceResolver(
          (type, namespace, publicId, systemId, base) ->
              XMLConstants.XML_DTD_NS_URI.equals(type) ? emptyDtd() : null);
      // The schema of TS 24.229 table 7.7A is ambiguous: <action> also matches the wildcard after
      // it.
      factory.setFeature("http://apache.org/xml/features/validation/schema-full-checking", false);
      return factory.newSchema(
          Arrays.stream(paths.split(" "))
              .map(path -> new StreamSource(TestData.path("xsd/" + path).toFile()))
              .toArray(Source[]::new));
    } catch (SAXException e) {
      throw new IllegalStateException("The schema " + paths + " cannot be loaded", e);
    }
  }
}
