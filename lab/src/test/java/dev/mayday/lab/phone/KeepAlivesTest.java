package dev.mayday.lab.phone;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import dev.mayday.testing.Messages;
import dev.mayday.testing.VirtualClock;
import io.vertx.core.Promise;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class KeepAlivesTest {
  private final VirtualClock clock = new VirtualClock();
  private final KeepAlives keepAlives = new KeepAlives(clock);
  private final List<byte[]> sent = new ArrayList<>();

  private record Recording(Protocol protocol, List<byte[]> sent) implements Flow {
    @Override
    public void send(byte[] bytes) {
      sent.add(bytes);
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public Listener listener() {
      throw new UnsupportedOperationException();
    }

    @Override
    public InetSocketAddress remote() {
      throw new UnsupportedOperationException();
    }

    @Override
    public InetSocketAddress local() {
      throw new UnsupportedOperationException();
    }
  }

  /** Gives the end of the call. */
  private Promise<Void> answered(String keep, Protocol protocol) {
    SipRequest invite =
        Messages.request(Method.INVITE, "urn:service:sos")
            .push(HeaderName.VIA, "SIP/2.0/UDP 127.0.0.1;branch=z9hG4bK1" + keep)
            .build();
    Promise<Void> end = Promise.promise();
    keepAlives.hold(invite.response(200).build(), new Recording(protocol, sent), end.future());
    return end;
  }

  @ParameterizedTest
  @CsvSource({"UDP, 20", "TCP, 4"})
  void stunOrADoubleLineEndGoesWithinTheAgreedInterval(Protocol protocol, int length) {
    answered(";keep=10", protocol);
    clock.advance(7_999);
    assertThat(sent).isEmpty();
    clock.advance(2_001);
    assertThat(sent).singleElement().matches(bytes -> bytes.length == length);
  }

  @Test
  void callsShareThemAndTheyEndWithTheLast() {
    Promise<Void> first = answered(";keep=10", Protocol.TCP);
    Promise<Void> second = answered(";keep=10", Protocol.TCP);
    first.complete();
    clock.advance(20_000);
    second.complete();
    clock.advance(60_000);
    assertThat(sent).hasSize(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", ";keep", ";keep=soon"})
  void noneIsSentUnlessThePcscfGaveAValue(String keep) {
    answered(keep, Protocol.UDP);
    clock.advance(600_000);
    assertThat(sent).isEmpty();
  }
}
