package dev.mayday.ims;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import org.junit.jupiter.api.Test;

class ImeiTest {
  @Test
  void theImeiComesFromTheInstanceIdAsSent() {
    String contact = "<sip:a;ob>;+SIP.instance=\"<URN:gsma:imei:35000000-123456-0;svn=42>\"";
    Imei imei =
        Imei.of(
            SipRequest.of("INVITE", Uri.of("tel:112")).add(HeaderName.CONTACT, contact).build());
    assertThat(imei).hasToString("urn:gsma:imei:35000000-123456-0");
    assertThat(imei.lastDigits(7)).isEqualTo("1234560");
  }

  @Test
  void anyOtherInstanceIdHoldsNoImei() {
    assertThat(Imei.parse("<urn:uuid:00000000-0000-1000-8000-000a95a0e128>")).isNull();
    assertThat(Imei.parse("urn:gsma:imei:35000000-12345-0")).isNull();
    assertThat(Imei.parse("urn:gsma:imei:35000000-12345x-0")).isNull();
  }
}
