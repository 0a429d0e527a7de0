package dev.mayday.lab.phone;

import dev.mayday.ims.AlternativeService;
import dev.mayday.routing.Reason;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipResponse;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The final response to a call or a message.
 *
 * @param response a 408 or 503 of the phone's own making if none came
 * @param setup from the request to this response
 */
public record Answer(SipResponse response, Duration setup) {
  public int status() {
    return response.status();
  }

  public boolean isSuccess() {
    return response.isSuccess();
  }

  /** Whether it stands for silence or for a failed connection, and never crossed the network. */
  public boolean isLocal() {
    return !response.has(HeaderName.VIA);
  }

  /** The URI of whoever answered, without parameters; null for a failure or a nameless 2xx. */
  public @Nullable String psap() {
    // The 2xx to a MESSAGE has no Contact (RFC 3428 7).
    String named = response.firstValue(HeaderName.CONTACT);
    named = named != null ? named : response.header("Reply-To");
    NameAddress address = named == null || !isSuccess() ? null : NameAddress.parse(named);
    return address == null ? null : address.uri().with(Parameters.NONE).toString();
  }

  /** Why the call went where it did, if the phone asked and the network tells. */
  public List<Reason> reasons() {
    return response.lines(HeaderName.MAYDAY_EXPLANATION).stream()
        .map(Reason::parse)
        .filter(Objects::nonNull)
        .toList();
  }

  /** What a 380 says (TS 24.229 7.6). */
  public @Nullable AlternativeService alternativeService() {
    return status() == 380 ? AlternativeService.of(response) : null;
  }
}
