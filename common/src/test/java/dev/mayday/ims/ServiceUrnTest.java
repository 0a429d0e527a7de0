package dev.mayday.ims;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ServiceUrnTest {
  @ParameterizedTest
  @CsvSource({
    "urn:service:sos, sos",
    "URN:Service:SOS.Police, sos.police",
    "urn:service:sos.country-specific.at.140, sos.country-specific.at.140",
    "urn:service:Test.sos.fire, test.sos.fire",
    "urn:services:sos, sos",
    "urn:emergency:service:sos.fire, sos.fire",
    "urn:service:sos:fire, sos.fire",
    "urn:service:sos;lr, sos",
    "urn:service:sos.fire., sos.fire",
    "urn:service:sos.fire.w<i>ld, sos.fire",
  })
  void everySpellingGivesTheStandardOne(String uri, String service) {
    assertThat(ServiceUrn.parse(uri)).hasToString("urn:service:" + service);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "urn:service:sosa",
        "urn:service:sos-fire",
        "urn:service:so",
        "urn:service:",
        "urn:service:test",
        "urn:service:test.",
        "urn:service:counseling.sos",
        "sip:sos@lab.test",
        ""
      })
  void onlyTheWholeLabelSosIsAnEmergency(String uri) {
    assertThat(ServiceUrn.parse(uri)).isNull();
  }

  @Test
  void parentsLoseOneLabelAtATime() {
    ServiceUrn manual = ServiceUrn.of("urn:service:sos.ecall.manual");
    assertThat(manual.parent()).hasToString("urn:service:sos.ecall");
    assertThat(manual.parent().parent()).isEqualTo(ServiceUrn.SOS);
    assertThat(ServiceUrn.SOS.parent()).isNull();
    assertThat(ServiceUrn.of("urn:service:test.sos").parent()).isNull();
  }

  @Test
  void aServiceCoversItsSubServicesByWholeLabels() {
    ServiceUrn fire = ServiceUrn.of("urn:service:sos.fire");
    assertThat(ServiceUrn.SOS.covers(fire)).isTrue();
    assertThat(fire.covers(fire)).isTrue();
    assertThat(fire.covers(ServiceUrn.SOS)).isFalse();
    assertThat(fire.covers(ServiceUrn.of("urn:service:sos.fireworks"))).isFalse();
  }

  @Test
  void aTestCallNamesTheServiceThatItTests() {
    assertThat(ServiceUrn.of("urn:service:test.sos.fire").withoutTest())
        .hasToString("urn:service:sos.fire");
    assertThat(ServiceUrn.SOS.isTest()).isFalse();
  }

  @Test
  void endlessSubServicesAreCutShort() {
    assertThat(ServiceUrn.parse("urn:service:sos" + ".a".repeat(30_000)).toString())
        .startsWith("urn:service:sos.a.a")
        .hasSizeLessThanOrEqualTo(255);
  }

  @Test
  void aGarbledUrnInSettingsIsReported() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> ServiceUrn.of("urn:service:sos.fi re"))
        .withMessageContaining("urn:service:sos.fi re");
  }
}
