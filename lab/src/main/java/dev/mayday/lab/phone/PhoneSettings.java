package dev.mayday.lab.phone;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Protocol;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How a phone reaches its P-CSCF.
 *
 * @param pcscf without a port, the usual one of the transport
 * @param trust for TLS, a PEM file of authorities; null for the JVM's own
 */
public record PhoneSettings(HostPort pcscf, Protocol transport, @Nullable Path trust, Duration t1) {
  /** By UDP, with the usual T1. */
  public static PhoneSettings of(HostPort pcscf) {
    return new PhoneSettings(pcscf, Protocol.UDP, null, Duration.ofMillis(500));
  }

  public PhoneSettings over(Protocol other) {
    return new PhoneSettings(pcscf, other, trust, t1);
  }

  PhoneSettings trusting(@Nullable Path authorities) {
    return new PhoneSettings(pcscf, transport, authorities, t1);
  }

  public PhoneSettings withT1(Duration other) {
    return new PhoneSettings(pcscf, transport, trust, other);
  }

  /** The P-CSCF as a Route. It names the transport, so that a large request takes the same flow. */
  Uri route() {
    HostPort address = new HostPort(pcscf.host(), pcscf.portOr(transport.usualPort()));
    return Uri.of("sip:" + address + ";transport=" + transport.parameter() + ";lr");
  }
}
