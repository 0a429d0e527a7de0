package dev.mayday.ims;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EmergencyIdentifiersTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "urn:service:sos",
        "tel:112",
        "TEL:1-1-2;phone-context=+43",
        "tel:(9).1.1",
        "sip:112@lab.test",
        "sips:911@[::1]:5061;user=phone",
        "sip:112;phone-context=lab.test@lab.test;user=dialstring",
        "sip:112%3Bphone-context=lab.test@lab.test",
        "sip:%31%31%32@lab.test",
        "sip:112:secret@lab.test"
      })
  void aListedNumberCountsInEverySpelling(String uri) {
    assertThat(EmergencyIdentifiers.DEFAULT.serviceOf(uri)).isEqualTo(ServiceUrn.SOS);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "tel:1120",
        "tel:+43112",
        "tel:5;phone-context=112",
        "sip:0112@lab.test",
        "sip:112a@lab.test",
        "sip:alice@112",
        "sip:1.1.2",
        "sip:112%@lab.test",
        "mailto:112@lab.test",
        "urn:service:counseling",
        "112"
      })
  void onlyWholeNumbersCount(String uri) {
    assertThat(EmergencyIdentifiers.DEFAULT.serviceOf(uri)).isNull();
  }

  @Test
  void numbersAndAliasesHaveTheirOwnServices() {
    ServiceUrn fire = ServiceUrn.of("urn:service:sos.fire");
    var list = new EmergencyIdentifiers(Map.of("1-22", fire, "Fire", fire, "urn:x:fire", fire));
    assertThat(list.serviceOf("tel:122")).isEqualTo(fire);
    assertThat(list.serviceOf("sip:FIRE@lab.test")).isEqualTo(fire);
    assertThat(list.serviceOf("URN:x:fire")).isEqualTo(fire);
    assertThat(list.serviceOf("sip:fi-re@lab.test")).isNull();
    assertThat(list.serviceOf("tel:112")).isNull();
  }
}
