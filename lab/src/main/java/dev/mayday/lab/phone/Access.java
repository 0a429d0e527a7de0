package dev.mayday.lab.phone;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.transport.Protocol;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say how a phone reaches its P-CSCF. */
@SuppressWarnings("NullAway.Init") // picocli fills the fields in.
public final class Access {
  @Option(
      names = "--pcscf",
      paramLabel = "HOST:PORT",
      defaultValue = "${env:MAYDAY_ACCESS_SIP:-127.0.0.1:5060}",
      description = "The P-CSCF. Default: ${DEFAULT-VALUE}.")
  private HostPort pcscf;

  @Option(names = "--transport", paramLabel = "udp|tcp|tls", description = "Default: udp.")
  private Protocol transport = Protocol.UDP;

  @Option(
      names = "--trust",
      paramLabel = "FILE",
      description = "For TLS: the P-CSCF's certificate, or its authority's, as PEM.")
  private @Nullable Path trust;

  public PhoneSettings settings() {
    return PhoneSettings.of(pcscf).over(transport).trusting(trust);
  }
}
