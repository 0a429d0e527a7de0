package dev.mayday.lab.media;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.HostPort;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SdpTest {
  private final Sdp sdp = Sdp.at(new HostPort("127.0.0.1", 4000));

  private List<String> answerTo(String offer) {
    return sdp.reply(Body.of(MediaType.SDP, "v=0\n" + offer), 2).text().lines().toList();
  }

  @Test
  void theAnswerTakesTheFirstCodecWithItsParameters() {
    assertThat(
            answerTo(
                """
                m=audio 5000  RTP/AVP 101 9 96
                a=rtpmap:101 telephone-event/8000
                a=rtpmap:96 AMR/8000
                a=rtpmap:9 G722/8000
                a=fmtp:9 bitrate=64000
                """))
        .containsExactly(
            "v=0",
            "o=- 1 2 IN IP4 127.0.0.1",
            "s=-",
            "c=IN IP4 127.0.0.1",
            "t=0 0",
            "m=audio 4000 RTP/AVP 9",
            "a=rtpmap:9 G722/8000",
            "a=fmtp:9 bitrate=64000",
            "a=sendrecv");
  }

  @Test
  void everyOtherStreamIsRefusedInItsPlace() {
    String offer =
        "m=video 6 RTP/AVP 31 32\nm=audio 0 RTP/AVP 8\nm=audio 2 RTP/SAVP 0\nm=audio 4 RTP/AVP 0\nm=text";
    assertThat(answerTo(offer))
        .filteredOn(line -> line.startsWith("m="))
        .containsExactly(
            "m=video 0 RTP/AVP 31",
            "m=audio 0 RTP/AVP 8",
            "m=audio 0 RTP/SAVP 0",
            "m=audio 4000 RTP/AVP 0",
            "m=text 0 RTP/AVP 0");
  }

  @ParameterizedTest
  @CsvSource({"sendonly, recvonly", "recvonly, sendonly", "inactive, inactive"})
  void theDirectionOfTheSessionOrTheStreamIsMirrored(String offered, String answered) {
    assertThat(answerTo("a=" + offered + "\nm=audio 4 RTP/AVP 0")).endsWith("a=" + answered);
    assertThat(answerTo("a=sendrecv\nm=audio 4 RTP/AVP 0\na=" + offered)).endsWith("a=" + answered);
  }

  @Test
  void aRequestWithNoOfferGetsOne() {
    assertThat(Sdp.mute("::1").reply(Body.EMPTY, 1).text())
        .contains("c=IN IP6 ::1", "m=audio 9 RTP/AVP 0 8", "a=inactive");
  }
}
