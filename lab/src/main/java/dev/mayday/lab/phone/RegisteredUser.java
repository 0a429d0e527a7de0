package dev.mayday.lab.phone;

import static java.util.Objects.requireNonNullElse;

import dev.mayday.ims.AlternativeService;
import dev.mayday.ims.Imei;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parameters;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A caller as the 200 to a REGISTER describes it (TS 24.229 5.1.6.8.3, 5.1.6.8.4).
 *
 * @param identity the public user identity
 * @param pcscf the last entry of Path; null if the 200 had none
 */
record RegisteredUser(
    NameAddress identity,
    Imei imei,
    @Nullable Uri publicGruu,
    List<String> serviceRoute,
    @Nullable Uri pcscf)
    implements Identity {

  /** An unlisted identity is barred, and the first that is listed is the default (RFC 7315 4.1). */
  static RegisteredUser of(NameAddress user, Imei imei, Parameters contact, SipResponse ok) {
    List<NameAddress> associated = ok.addresses(HeaderName.P_ASSOCIATED_URI);
    boolean barred =
        !associated.isEmpty() && associated.stream().noneMatch(it -> isSame(it.uri(), user.uri()));
    List<NameAddress> path = ok.addresses(HeaderName.PATH);
    return new RegisteredUser(
        barred ? associated.get(0).with(Parameters.NONE) : user,
        imei,
        barred ? null : Uri.parse(requireNonNullElse(contact.get("pub-gruu"), "")),
        ok.values(HeaderName.SERVICE_ROUTE),
        path.isEmpty() ? null : path.get(path.size() - 1).uri());
  }

  /** An emergency call names its user even under privacy, which is the network's to apply. */
  @Override
  public NameAddress from(Dialling dialling) {
    return dialling.isPrivate() && !dialling.isEmergency() ? ANONYMOUS : identity;
  }

  @Override
  public String preferred() {
    return identity.toString();
  }

  /** The IMEI is for emergencies alone (RFC 7255 5). */
  @Override
  public String contact(Uri address, Dialling dialling) {
    Uri uri = publicGruu == null || dialling.isPrivate() ? address.withFlag("ob") : publicGruu;
    return dialling.isEmergency()
        ? "<" + uri.withFlag("sos") + ">" + instanceOf(imei)
        : "<" + uri + ">";
  }

  static String instanceOf(Imei imei) {
    return ";+sip.instance=\"<" + imei + ">\"";
  }

  @Override
  public List<String> routes(Dialling dialling) {
    return serviceRoute;
  }

  /** Whether this is a 380 that asks for an emergency registration, and is our P-CSCF's own. */
  boolean isAskedToRegisterBy(Answer answer) {
    AlternativeService alternative = answer.alternativeService();
    return alternative != null
        && alternative.emergencyRegistration()
        && answer.response().addresses(HeaderName.P_ASSERTED_IDENTITY).stream()
            .anyMatch(asserted -> pcscf != null && isSame(asserted.uri(), pcscf));
  }

  static boolean isSame(Uri one, Uri other) {
    return one.addressOfRecord().equals(other.addressOfRecord());
  }
}
