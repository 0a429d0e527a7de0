package dev.mayday.pcscf;

import static dev.mayday.pcscf.Network.ALICE;
import static dev.mayday.pcscf.Network.ALICES_TWINS;
import static dev.mayday.pcscf.Network.SOS;
import static dev.mayday.sip.message.HeaderName.EVENT;
import static dev.mayday.sip.message.HeaderName.EXPIRES;
import static dev.mayday.sip.message.HeaderName.PATH;
import static dev.mayday.sip.message.HeaderName.P_ASSERTED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.P_PREFERRED_IDENTITY;
import static dev.mayday.sip.message.HeaderName.SUBSCRIPTION_STATE;
import static dev.mayday.sip.message.HeaderName.TO;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.testing.ScriptedPeer;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** TS 24.229 5.2.3, 5.2.4 and 5.2.5.2: the home network's say over a registration. */
class RegEventTest {
  @RegisterExtension final Network net = new Network();

  private SipRequest subscribe;
  private SipResponse accepted;
  private long cseq;

  @BeforeEach
  void register() {
    net.start();
    net.register(ALICE);
    subscribe = net.home.expect("SUBSCRIBE");
    accepted = net.home.response(subscribe, 200).build();
  }

  private void accept(int seconds) {
    net.home.reply(subscribe, accepted.edit().add(EXPIRES, Integer.toString(seconds)));
  }

  private Editor<SipRequest> notifyOf(String state, String... registrations) {
    String document =
        "<r:reginfo xmlns:r='urn:ietf:params:xml:ns:reginfo' version='0' state='partial'>%s</r:reginfo>";
    return ScriptedPeer.fromCallee("NOTIFY", ++cseq, subscribe, accepted)
        .add(EVENT, "reg")
        .add(SUBSCRIPTION_STATE, state)
        .body(
            "application/reginfo+xml",
            document.formatted(String.join("", registrations)).getBytes(UTF_8));
  }

  private int statusOf(Editor<SipRequest> notify) {
    return net.home.expectFinal(net.home.send(notify, net.core)).status();
  }

  private static String binding(String identity, String contact, String state) {
    return """
        <r:registration aor='%s' id='1' state='active'>
          <r:contact id='1' state='%s' event='rejected'><r:uri> %s </r:uri></r:contact>
        </r:registration>"""
        .formatted(identity, state, contact);
  }

  private String[] everyIdentityEnds() {
    String contact = net.phone.uri("peer");
    return new String[] {
      binding(ALICE, contact, "terminated"),
      binding("sip:work@lab.test", contact, "terminated"),
      binding("tel:+15550101", contact, "terminated"),
      "<r:registration aor='tel:+15550102' id='2' state='terminated'/>"
    };
  }

  private List<String> assertedFor(String preferred) {
    return net.forwarded(net.invite(SOS).add(P_PREFERRED_IDENTITY, preferred))
        .values(P_ASSERTED_IDENTITY);
  }

  @Test
  void anOrdinaryRegistrationIsSubscribedToOnceAndForLongerThanItLasts() {
    assertThat(subscribe.uri()).hasToString(ALICE);
    assertThat(subscribe.header(EVENT)).isEqualTo("reg");
    assertThat(subscribe.number(EXPIRES)).isGreaterThan(600);
    accept(3600);
    String path = net.register(ALICE).header(PATH);
    assertThat(subscribe.header(P_ASSERTED_IDENTITY)).isEqualTo(path);
    net.register(ALICE, net.sosContact(), 600);
    assertThat(statusOf(notifyOf("active"))).isEqualTo(200);
    assertThat(net.home.history())
        .filteredOn(it -> it.cseq().method().equals("SUBSCRIBE"))
        .allMatch(it -> it.callId().equals(subscribe.callId()) && it.cseq().number() == 1);
  }

  @Test
  void theNetworkEndsARegistrationEvenBeforeItsAnswerToTheSubscription() {
    assertThat(statusOf(notifyOf("terminated", everyIdentityEnds()))).isEqualTo(200);
    assertThat(assertedFor(ALICE)).isEmpty();
    assertThat(net.get("/metrics")).contains("mayday_registrations_total{event=\"revoked\"} 1");
    assertThat(statusOf(notifyOf("active"))).isEqualTo(481);
  }

  @Test
  void theNetworkEndsARegistrationByNamingOnlyTheRegisteredIdentity() {
    statusOf(notifyOf("terminated", binding(ALICE, net.phone.uri("peer"), "terminated")));
    assertThat(assertedFor("sip:work@lab.test")).isEmpty();
  }

  @Test
  void theEmergencyRegistrationOutlastsTheOrdinaryOne() {
    accept(3600);
    net.register(ALICE, net.sosContact(), 600);
    statusOf(notifyOf("terminated", everyIdentityEnds()));
    assertThat(assertedFor(ALICE)).isEqualTo(ALICES_TWINS);
    assertThat(net.answerTo(net.invite("sip:bob@lab.test")).status()).isEqualTo(403);
  }

  @Test
  void singleIdentitiesComeAndGoAndOtherContactsChangeNothing() {
    accept(3600);
    String contact = net.phone.uri("peer");
    statusOf(
        notifyOf(
            "active",
            binding(ALICE, "sip:tablet@127.0.0.9", "terminated"),
            binding(ALICE, contact + ";sos", "terminated"),
            binding("sip:work@lab.test", contact, "terminated"),
            binding("sip:new@lab.test", contact, "active")));
    assertThat(assertedFor("sip:work@lab.test")).isEqualTo(ALICES_TWINS);
    assertThat(assertedFor("sip:new@lab.test")).startsWith("<sip:new@lab.test>");
  }

  @Test
  void aNotificationThatIsMalformedOrFromAPhoneOrOfAnotherDialogChangesNothing() {
    accept(3600);
    assertThat(statusOf(notifyOf("active", "<unclosed>"))).isEqualTo(400);
    assertThat(net.answerTo(notifyOf("active", everyIdentityEnds())).status()).isEqualTo(403);
    assertThat(statusOf(notifyOf("active", everyIdentityEnds()).set(TO, "<sip:p>;tag=other")))
        .isEqualTo(481);
    assertThat(assertedFor(ALICE)).isEqualTo(ALICES_TWINS);
  }

  @Test
  void aShortSubscriptionIsRefreshedAndALostOneBegunAgain() {
    accept(1);
    SipRequest refresh = net.home.expect("SUBSCRIBE");
    assertThat(refresh.callId()).isEqualTo(subscribe.callId());
    assertThat(refresh.toTag()).isEqualTo(accepted.toTag());
    assertThat(refresh.uri()).hasToString(net.home.uri("peer"));
    net.home.reply(refresh, 481);
    assertThat(net.home.expect("SUBSCRIBE").isInDialog()).isFalse();
  }

  @Test
  void aHomeNetworkWithoutTheRegEventCostsThePhoneNothing() {
    net.home.reply(subscribe, 489);
    assertThat(statusOf(notifyOf("active"))).isEqualTo(481);
    assertThat(assertedFor(ALICE)).isEqualTo(ALICES_TWINS);
  }
}
