package dev.mayday.sip.message;

import static dev.mayday.testing.Messages.parse;
import static dev.mayday.testing.Messages.request;
import static dev.mayday.testing.Messages.wire;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.TestData;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MessageParserTest {
  private static final String INVITE =
      """
      INVITE urn:service:sos SIP/2.0
      Via: SIP/2.0/UDP 192.0.2.1;branch=z9hG4bK1
      From: <sip:a@lab.test>;tag=1
      To: <urn:service:sos>
      Call-ID: c
      CSeq: 1 INVITE
      Content-Length: 4

      body""";

  @Test
  void theValidMessagesOfRfc4475AreWrittenBackAsTheyCame() throws IOException {
    List<Path> files = TestData.files("rfc4475");
    assertThat(files).hasSize(13);
    for (Path file : files) {
      byte[] bytes = Files.readAllBytes(file);
      SipMessage message = parse(bytes);
      String written = new String(message.toBytes(), ISO_8859_1);
      assertThat(new String(bytes, ISO_8859_1).stripLeading()).as("%s", file).startsWith(written);
      assertThat(message.size()).isEqualTo(written.length());
      assertThat(message.fromTag()).as("%s", file).isNotEmpty();
      assertThat(message.address(HeaderName.TO)).as("%s", file).isNotNull();
    }
  }

  @Test
  void headersAreFoundInAnySpelling() {
    SipRequest request =
        request(
            """
            INVITE sip:112@[2001:db8::1]:5060 SIP/2.0
            v:SIP / 2.0 / udp [2001:db8::2] : 5070 ; Branch = z9hG4bK1 ,
              SIP/2.0/TCP b.test;branch=z9hG4bK2
            VIA  : SIP/2.0/TLS c.test
            f: "Zoë <a>, \\"b\\"; c" <sip:a@lab.test;x=1>;TAG=from
            T: sip:112@lab.test ; tag=to
            i: c
            cseq: 0009
            \tINVITE
            x-odd: 1

            """);
    assertThat(request.via().sentBy()).isEqualTo(new HostPort("2001:db8::2", 5070));
    assertThat(request.via().transport()).isEqualTo("UDP");
    assertThat(request.via().branch()).isEqualTo("z9hG4bK1");
    assertThat(request.values(HeaderName.VIA)).hasSize(3);
    assertThat(request.address(HeaderName.FROM).displayName()).isEqualTo("Zoë <a>, \"b\"; c");
    assertThat(List.of(request.fromTag(), request.toTag())).containsExactly("from", "to");
    assertThat(request.address(HeaderName.TO).uri()).hasToString("sip:112@lab.test");
    assertThat(request.cseq()).isEqualTo(new CSeq(9, "INVITE"));
    assertThat(request.header("X-Odd")).isEqualTo("1");
    assertThat(request.number(HeaderName.CONTENT_LENGTH)).isZero();
  }

  @Test
  void linesMayEndInLineFeedsAlone() {
    assertThat(parse(INVITE.getBytes(UTF_8)).toBytes()).isEqualTo(wire(INVITE));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          Call-ID: c       | X: c                 | 400 Missing Call-ID
          To: <urn         | X: <urn              | 400 Missing To
          1 INVITE         | one INVITE           | 400 Malformed CSeq
          1 INVITE         | 99999999999 INVITE   | 400 Malformed CSeq
          1 INVITE         | 1 BYE                | 400 CSeq Names Another Method
          INVITE urn:      | INVITE <urn:         | 400 Malformed Request-URI
          sos SIP/2.0      | sos SIP/7.0          | 505 Version Not Supported
          sos SIP/2.0      | sos                  | 400 Malformed Request Line
          Content-Length   | Call-ID              | 400 Repeated Call-ID, From, To Or CSeq
          """)
  void aMalformedRequestIsRefusedWithItsCause(String good, String bad, String answer) {
    Parsed.Malformed parsed =
        (Parsed.Malformed) MessageParser.parse(wire(INVITE.replace(good, bad)));
    assertThat(parsed.answer().startLine()).isEqualTo("SIP/2.0 " + answer);
  }

  @Test
  void whatHasNoViaOrIsNoRequestGetsNoAnswer() {
    for (String text :
        List.of(
            INVITE.replace("Via", "X"),
            INVITE.replace("INVITE urn", "ACK urn"),
            INVITE.replace("INVITE urn:service:sos SIP/2.0", "SIP/2.0 99 Low"),
            "GET / HTTP/1.1\n\n",
            "")) {
      assertThat(((Parsed.Malformed) MessageParser.parse(wire(text))).answer()).isNull();
    }
  }

  @Test
  void fiveHundredHeadersAreTheLimit() {
    String atLimit = INVITE.replace("Via:", "X: y\n".repeat(494) + "Via:");
    assertThat(request(atLimit).headers()).hasSize(500);
    String beyond = INVITE.replace("Via:", "X: y\n".repeat(600) + "Via:");
    Parsed.Malformed parsed = (Parsed.Malformed) MessageParser.parse(wire(beyond));
    assertThat(parsed.answer().reason()).isEqualTo("More Than 500 Headers");
    assertThat(parsed.answer().callId()).isEqualTo("c");
  }

  @ParameterizedTest
  @CsvSource({"9, Body Shorter Than Content-Length", "-1, Malformed Content-Length"})
  void aWrongContentLengthIsRepaired(String length, String cause) {
    Parsed.Repaired parsed =
        (Parsed.Repaired) MessageParser.parse(wire(INVITE.replace("th: 4", "th: " + length)));
    assertThat(parsed.cause()).isEqualTo(cause);
    assertThat(parsed.message().toBytes()).isEqualTo(wire(INVITE));
  }

  @Test
  void aLineThatIsNoHeaderOrHidesAnotherIsDropped() {
    for (String line : List.of("no colon here", "X: a\rP-Asserted-Identity: <tel:+1>")) {
      byte[] bytes = wire(INVITE.replace("Call-ID", line + "\nCall-ID"));
      assertThat(((Parsed.Repaired) MessageParser.parse(bytes)).message().toBytes())
          .isEqualTo(wire(INVITE));
    }
  }
}
