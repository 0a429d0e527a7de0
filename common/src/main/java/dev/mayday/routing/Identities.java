package dev.mayday.routing;

import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** The URIs under which the network may know a caller's place. */
public final class Identities {
  private static final int MAX = 3;

  private Identities() {}

  /**
   * The asserted identities, or failing those the ones that the caller claims; and the device's own
   * (RFC 7255). An anonymous one names nobody.
   */
  public static List<String> of(SipRequest request) {
    List<String> identities = new ArrayList<>(MAX);
    add(request, HeaderName.P_ASSERTED_IDENTITY, identities);
    if (identities.isEmpty()) {
      add(request, HeaderName.P_PREFERRED_IDENTITY, identities);
      add(request, HeaderName.FROM, identities);
    }
    NameAddress contact = request.address(HeaderName.CONTACT);
    String instance = contact == null ? null : contact.parameters().get("+sip.instance");
    if (instance != null && instance.startsWith("<") && instance.endsWith(">")) {
      add(Uri.parse(instance.substring(1, instance.length() - 1)), identities);
    }
    return identities;
  }

  /** One spelling for all the ways of writing an identity. */
  public static String spelling(Uri uri) {
    String plain = uri.addressOfRecord();
    if (!uri.scheme().equals("urn")) {
      return plain;
    }
    int parameters = plain.indexOf(';');
    return (parameters < 0 ? plain : plain.substring(0, parameters)).toLowerCase(Locale.ROOT);
  }

  private static void add(SipRequest request, HeaderName name, List<String> identities) {
    for (NameAddress address : request.addresses(name)) {
      if (identities.size() < MAX - 1) {
        add(address.uri(), identities);
      }
    }
  }

  private static void add(@Nullable Uri uri, List<String> identities) {
    if (uri != null && !"anonymous".equalsIgnoreCase(uri.user())) {
      String identity = spelling(uri);
      if (!identities.contains(identity)) {
        identities.add(identity);
      }
    }
  }
}
