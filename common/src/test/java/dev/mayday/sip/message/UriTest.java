package dev.mayday.sip.message;

import static org.assertj.core.api.Assertions.assertThat;

import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class UriTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          sip:lab.test                                |             | lab.test       | ''
          SIPS:a:secret@Lab.test:5061;lr?x=y          | a           | Lab.test:5061  | ;lr
          sip:%31%31%32@[::1]:5070                    | 112         | [::1]:5070     | ''
          sip:112;phone-context=+43@h;user=phone      | 112;phone-context=+43 | h    | ;user=phone
          sip:who?@h                                  | who?        | h              | ''
          sip:psap.test?Geolocation=cid:a@b           |             | psap.test      | ''
          tel:1-1-2;phone-context=lab.test            | 1-1-2       |                | ;phone-context=lab.test
          urn:service:sos:more;x                      |             |                | ''
          """)
  void aUriIsTakenApartAndKeepsItsText(String text, String user, String host, String parameters) {
    Uri uri = Uri.of(text);
    assertThat(uri.user()).isEqualTo(user);
    assertThat(uri.hostPort() == null ? null : uri.hostPort().toString()).isEqualTo(host);
    assertThat(uri.parameters()).hasToString(parameters);
    assertThat(uri).hasToString(text);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "112",
        "sip:",
        "sip:a@",
        "sip:h:99999",
        "sip:h:x",
        "sip:[::1",
        "sip:a b@h",
        "1:x"
      })
  void whatIsNoUriIsNull(String text) {
    assertThat(Uri.parse(text)).isNull();
  }

  @Test
  void parametersAreChangedInPlace() {
    Uri uri = Uri.of("sip:a@h;lrx;Transport=udp;ob?h=1");
    assertThat(uri.withFlag("lr").withFlag("OB"))
        .hasToString("sip:a@h;lrx;Transport=udp;ob;lr?h=1");
    assertThat(uri.with(uri.parameters().with("transport", "tcp").without("ob")).withoutHeaders())
        .hasToString("sip:a@h;lrx;transport=tcp");
  }

  @Test
  void spellingsOfOneAddressHaveOneAddressOfRecord() {
    assertThat(Uri.of("SIP:%61lice@LAB.test;user=ip").addressOfRecord())
        .isEqualTo("sip:alice@lab.test");
    assertThat(Uri.of("tel:+1-(555)-0100;x").addressOfRecord()).isEqualTo("tel:+15550100");
  }

  @Property(seed = "3", tries = 200)
  void anyBytesSurviveAsAUriHeader(@ForAll byte[] body) {
    String text = Uri.of("sip:h;lr").withHeader("a", "<&>").withHeader("Body", body).toString();
    Uri read = NameAddress.parse("<" + text + ">;q=1").uri();
    assertThat(read.headers().get("body")).isEqualTo(body);
    assertThat(read.withoutHeaders()).hasToString("sip:h;lr");
  }
}
