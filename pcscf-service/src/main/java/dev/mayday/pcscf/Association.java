package dev.mayday.pcscf;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.Protocol;
import java.util.Base64;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * What tells one phone from another (TS 24.229 3.1): its TLS connection, or else its source address
 * together with its Via's sent-by. The second is the same over UDP and TCP.
 */
record Association(String id) {
  static Association of(SipRequest request, Flow flow) {
    if (flow.protocol() == Protocol.TLS) {
      return of(flow);
    }
    HostPort sentBy = request.via().sentBy();
    return new Association(
        flow.remote().getAddress().getHostAddress()
            + "/"
            + sentBy.host().toLowerCase(Locale.ROOT)
            + "/"
            + sentBy.portOr(Protocol.UDP.usualPort()));
  }

  static Association of(Flow tlsConnection) {
    return new Association("tls/" + Long.toHexString(tlsConnection.connectionId()));
  }

  /** The association that a URI from {@link #uri} names, or null. */
  static @Nullable Association namedBy(Uri uri) {
    String user = uri.user();
    try {
      return user == null
          ? null
          : new Association(new String(Base64.getUrlDecoder().decode(user), UTF_8));
    } catch (IllegalArgumentException notOurs) {
      return null;
    }
  }

  /** Where the core reaches this association. It opens nothing on the phones' side. */
  Uri uri(Listener core) {
    String user = Base64.getUrlEncoder().withoutPadding().encodeToString(id.getBytes(UTF_8));
    return core.uri(user, Protocol.UDP);
  }

  /** The P-CSCF's entry in Path (RFC 3327, RFC 5626 5.1), which a refresh leaves unchanged. */
  String path(Listener core) {
    return "<" + uri(core) + ";lr;ob>";
  }
}
