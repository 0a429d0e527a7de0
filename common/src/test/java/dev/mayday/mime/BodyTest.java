package dev.mayday.mime;

import static dev.mayday.mime.MediaType.PIDF;
import static dev.mayday.mime.MediaType.SDP;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class BodyTest {
  private static final String TYPE = "Multipart/Mixed; x=\"boundary=no;\" ; Boundary = \"a; b\"";
  private static final String CALL =
      """
      A preamble
      --a; b\s
      content-type:APPLICATION/SDP
      Content-Disposition: session;
       handling=required

      v=0
      --a; bc
      --a; b
      c : application/pidf+xml
      CONTENT-ID: <al+ice/1@lab.test>

      <presence/>
      --a; b--
      An epilogue
      """;

  @ParameterizedTest
  @ValueSource(strings = {"\r\n", "\n"})
  void partsAreFoundWhateverTheSpelling(String lineBreak) {
    Body body = Body.of(TYPE, CALL.replace("\n", lineBreak));
    assertThat(body.parts()).hasSize(2);
    assertThat(body.find(SDP).text()).isEqualTo("v=0" + lineBreak + "--a; bc");
    assertThat(body.find(SDP).header("content-disposition")).matches("session; +handling=required");
    assertThat(body.find(PIDF).text()).isEqualTo("<presence/>");
  }

  @Test
  void anEscapedCidFindsItsPart() {
    Body body = Body.of(TYPE, CALL);
    assertThat(body.findByContentId("CID:al+ice%2F1%40lab.test")).isSameAs(body.find(PIDF));
    assertThat(body.findByContentId("cid:al+ice/1@lab.test")).isSameAs(body.find(PIDF));
    assertThat(body.findByContentId("cid:100%@lab.test")).isNull();
  }

  @Test
  void aMissingClosingDelimiterOrBoundaryParameterLosesNoPart() {
    Body body = Body.of("multipart/mixed", "--b\r\n\r\none\r\n--b\r\nv=0");
    assertThat(body.parts()).extracting(Body::text).containsExactly("one", "v=0");
  }

  @Test
  void aMultipartWithoutDelimitersIsOneOpaquePart() {
    Body body = Body.of("multipart/mixed;boundary=b", "v=0");
    assertThat(body.isMalformed()).isTrue();
    assertThat(body.with(Body.of(PIDF, "<p/>")).leaves())
        .extracting(Body::text)
        .containsExactly("v=0", "<p/>");
  }

  @Test
  void nestingIsFollowedEightDeepAndNoFurther() {
    Body body = Body.of(PIDF, "<p/>");
    for (int depth = 1; depth <= Body.MAX_DEPTH; depth++) {
      body = Body.mixed(List.of(body, Body.of(SDP, "v=0")));
    }
    assertThat(body.find(PIDF).text()).isEqualTo("<p/>");
    Body deeper = Body.mixed(List.of(body, Body.of(SDP, "v=0")));
    assertThat(deeper.find(PIDF)).isNull();
    assertThat(deeper.leaves().get(0).isMalformed()).isTrue();
  }

  @Test
  void aLoneRemainingPartBecomesTheWholeBodyWithItsHeaders() {
    Body rest = Body.of(TYPE, CALL).without(part -> part.type().is(PIDF));
    assertThat(rest.type().name()).isEqualTo(SDP);
    assertThat(rest.header("Content-Disposition")).startsWith("session");
    assertThat(rest.without(part -> true).isEmpty()).isTrue();
  }

  @Test
  void aBodyThatLosesNothingIsNotRewritten() {
    Body body = Body.of(TYPE, CALL);
    assertThat(body.without(part -> false)).isSameAs(body);
  }

  @Test
  void partHeadersSurviveAnAddedPart() {
    Body body = Body.of(TYPE, CALL).with(Body.of("text/plain", "hello"));
    assertThat(body.parts()).hasSize(3);
    assertThat(body.find(PIDF).contentId()).isEqualTo("al+ice/1@lab.test");
  }

  @Test
  void aRelatedMultipartKeepsNamingItsRoot() {
    String parts = "--b\nc:a/x\n\n1\n--b\nc:a/y\n\n2\n--b\nc:a/z\nContent-ID:<r>\n\n3\n--b--";
    Body body = Body.of("multipart/related;boundary=b;type=\"a/z\";start=\"<r>\"", parts);
    MediaType type = body.without(part -> part.type().is("a/x")).type();
    assertThat(type.parameter("start")).isEqualTo("<r>");
    assertThat(type.parameter("type")).isEqualTo("a/z");
    assertThat(body.without(part -> part.type().is("a/z")).type().is("multipart/mixed")).isTrue();
  }

  @Test
  void aPartThatBecomesTheBodyBringsOnlyItsContentHeaders() {
    String parts =
        "--b\nc:a/x\nContent-ID:<x>\nContent-Length:9\nP-Asserted-Identity:<tel:1>\n\n1\n--b\n\n2";
    SipRequest request =
        SipRequest.of("INFO", Uri.of("sip:a"))
            .add(HeaderName.CONTENT_DISPOSITION, "render")
            .body("multipart/mixed;boundary=b", parts.getBytes(ISO_8859_1))
            .build();
    Body rest = Body.of(request).without(part -> part.type().is("text/plain"));
    assertThat(rest.setOn(request.edit()).build().headers())
        .extracting(Header::toString)
        .containsExactly(
            "Max-Forwards: 70", "Content-ID: <x>", "Content-Type: a/x", "Content-Length: 1");
    assertThat(Body.EMPTY.setOn(request.edit()).build().has(HeaderName.CONTENT_TYPE)).isFalse();
  }

  @Test
  void base64ContentIsDecoded() {
    Body part = Body.of(PIDF, "PHAv\r\nPg==").withHeader("Content-Transfer-Encoding", "BASE64");
    assertThat(part.text()).isEqualTo("<p/>");
  }

  @Property(seed = "1", tries = 300)
  void anyBytesComeBackFromAMultipart(@ForAll("awkward") byte[] a, @ForAll("awkward") byte[] b) {
    Body written = Body.mixed(List.of(Body.of("a/a", a), Body.of("a/b", b)));
    Body read = Body.of(written.type().toString(), written.bytes());
    assertThat(read.parts()).extracting(Body::bytes).containsExactly(a, b);
  }

  @Property(seed = "2", tries = 500)
  void anyBytesCanBeReadAndEmptied(@ForAll("awkward") byte[] bytes) {
    Body rest = Body.of("multipart/mixed", bytes).without(part -> true);
    assertThat(rest.leaves()).isEmpty();
  }

  @Provide
  Arbitrary<byte[]> awkward() {
    return Arbitraries.of(
            "\r", "\n", "\r\n", "--", "--mayday-boundary", "c:", "multipart/x", " ", "\0", "\u00ff")
        .list()
        .ofMinSize(1)
        .ofMaxSize(30)
        .map(pieces -> String.join("", pieces).getBytes(ISO_8859_1));
  }
}
