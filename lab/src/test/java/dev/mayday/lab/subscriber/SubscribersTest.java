package dev.mayday.lab.subscriber;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.Uri;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SubscribersTest {
  private static final String HEADER = "user,password,number,name,digest,count\n";

  @TempDir private Path folder;

  private Subscribers read(byte[] table) throws IOException {
    Files.write(folder.resolve("users.csv"), table);
    return Subscribers.ofHome(
        Files.writeString(folder.resolve("home.yaml"), "subscribers: users.csv"));
  }

  @Test
  void aRangeStandsForNumberedUsersWithConsecutiveNumbers() throws IOException {
    Subscribers all = read((HEADER + "load@far.test,x,+15550001,,,5 000").getBytes(UTF_8));

    Subscriber last = all.range(true).get(4999);
    assertThat(last.address()).isEqualTo("load5000@far.test");
    assertThat(all.find(Uri.of("tel:+1-555-5000"))).isEqualTo(last);
    assertThat(all.find(Uri.of("sip:+15555000@lab.test;user=phone"))).isEqualTo(last);
    assertThat(all.named("load5000")).isEqualTo(last);
    assertThat(Stream.of("load", "load0", "load01", "load5001", "+15555001", "load1@lab.test"))
        .allMatch(name -> all.named(name) == null);
    assertThat(all.range(false)).isEmpty();
  }

  @Test
  void aSpreadsheetsTableGivesTheSameUser() throws IOException {
    String table =
        "Users\r\n\r\nMSISDN;Name;User;Password\r\n15550101,0;Zoë;sip:zoe@LAB.test;007\r\n";

    assertThat(read(table.getBytes(StandardCharsets.UTF_16)).usual(false))
        .isEqualTo(
            new Subscriber(
                "zoe", "lab.test", "007", "+15550101", "Zoë", List.of(Digest.Algorithm.MD5)));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "bob,x|is not a user with a domain",
        "bob@lab.test,|password is empty",
        "bob@lab.test,x,1.55556E+10|with all its digits",
        "bob@lab.test,x,,,SHA-1|is not MD5, SHA-256",
        "bob@lab.test,x,,,,0|count \"0\"",
        "bob2@lab.test,x,,,,5|cannot end in a digit",
        "bob@lab.test,x,+998,,,5|longer than its first",
        "user7@LAB.test,x|also on line 2",
        "user@lab.test,x,,,,7|also on line 2",
        "bob@lab.test,x,+15550100,,,9|the number +15550107 is also on line 2"
      })
  void aBadRowIsRefusedWithItsFileLineAndCause(String row, String cause) {
    byte[] table = (HEADER + "user7@lab.test,x,+15550107\n" + row).getBytes(UTF_8);

    assertThatThrownBy(() -> read(table)).hasMessageContainingAll("users.csv:3: ", cause);
  }

  /** The example of RFC 7616 3.9.1. */
  @ParameterizedTest
  @CsvSource({
    "MD5,8ca523f5e9506fed4657c9700eebdbec",
    "SHA-256,753927fa0e85d155564e2e272a28d1802ca10daf4496794697cf8db5856cb6c1"
  })
  void digestAgreesWithTheRfc(String algorithm, String response) {
    Digest answer =
        new Digest(
            Parameters.of(
                "username=Mufasa;realm=\"http-auth@example.org\";uri=\"/dir/index.html\";qop=auth"
                    + ";nonce=\"7ypf/xlj9XXwfDPEoM4URrv/xwf94BcCAzFZH4GiTo0v\";nc=00000001"
                    + ";cnonce=\"f2/wE4q74E6zIJEtWaHKaf5wv/H5QzzpXusqGemxURZJ\""
                    + (";algorithm=" + algorithm + ";response=" + response)));

    assertThat(answer.proves("Circle of Life", "GET")).isTrue();
    assertThat(answer.proves("Circle of life", "GET")).isFalse();
  }
}
