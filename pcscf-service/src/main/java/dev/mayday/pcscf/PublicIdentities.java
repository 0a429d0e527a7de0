package dev.mayday.pcscf;

import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The public user identities of one registration. The first is the default one (RFC 7315 4.1). */
record PublicIdentities(List<NameAddress> all) {
  PublicIdentities {
    all = List.copyOf(all);
  }

  /** The registered identity that a URI names, or null. */
  @Nullable NameAddress find(Uri uri) {
    String wanted = uri.addressOfRecord();
    for (NameAddress identity : all) {
      if (identity.uri().addressOfRecord().equals(wanted)) {
        return identity;
      }
    }
    return null;
  }

  /** The first of these addresses that is registered, or null. */
  @Nullable NameAddress firstOf(List<NameAddress> addresses) {
    for (NameAddress address : addresses) {
      NameAddress identity = find(address.uri());
      if (identity != null) {
        return identity;
      }
    }
    return null;
  }

  /**
   * The values of P-Asserted-Identity (TS 24.229 5.2.10.4 step 3): the preferred identity if it is
   * registered, else the default one, and then its twin of the other kind.
   */
  List<String> asserted(List<NameAddress> preferred) {
    NameAddress identity = firstOf(preferred);
    if (identity == null) {
      identity = all.get(0);
    }
    List<NameAddress> others = ofKind(!identity.uri().isTel());
    if (others.isEmpty()) {
      return List.of(identity.toString());
    }
    // RFC 3325 9.2: a phone may prefer one of each kind.
    NameAddress twin = new PublicIdentities(others).firstOf(preferred);
    return List.of(
        identity.toString(), (twin != null ? twin : twinOf(identity, others)).toString());
  }

  /**
   * P-Associated-URI does not say which URIs belong together. So the twin is the one with the same
   * number, else the one in the same position among its kind, else the first.
   */
  private NameAddress twinOf(NameAddress identity, List<NameAddress> others) {
    for (NameAddress other : others) {
      if (numberOf(other).equals(numberOf(identity))) {
        return other;
      }
    }
    int position = ofKind(identity.uri().isTel()).indexOf(identity);
    return others.get(position < others.size() ? position : 0);
  }

  private static String numberOf(NameAddress identity) {
    Uri number = Uri.parse("tel:" + identity.uri().user());
    return (number == null ? identity.uri() : number).addressOfRecord();
  }

  private List<NameAddress> ofKind(boolean tel) {
    List<NameAddress> found = new ArrayList<>(all);
    found.removeIf(identity -> identity.uri().isTel() != tel);
    return found;
  }

  /** The default identity, or the first SIP URI where that is a tel URI. */
  Uri defaultSipUri() {
    List<NameAddress> sip = ofKind(false);
    return (sip.isEmpty() ? all : sip).get(0).uri();
  }

  PublicIdentities with(Uri uri) {
    List<NameAddress> more = new ArrayList<>(all);
    if (find(uri) == null) {
      more.add(NameAddress.of(uri));
    }
    return new PublicIdentities(more);
  }

  PublicIdentities without(Uri uri) {
    List<NameAddress> fewer = new ArrayList<>(all);
    fewer.remove(find(uri));
    return new PublicIdentities(fewer);
  }
}
