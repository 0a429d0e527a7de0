package dev.mayday.ims;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.HostPort;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The privacy service of RFC 3323 5 for one dialog or standalone request. The PSAP knows the dialog
 * by other names than the caller does, and sees no Via, route or Contact beyond this service.
 *
 * <p>All its state fits in {@link #toNote}, so any replica can carry the dialog on.
 */
public final class PrivateDialog {
  static final Uri ANONYMOUS = Uri.of("sip:anonymous@anonymous.invalid");

  private final Pseudonyms pseudonyms;
  private final HostPort self;
  private final Hidden hidden;

  /** The dialog as the caller knows it. */
  private record Hidden(
      String callId, String from, String to, Uri service, Uri contact, List<String> routes) {}

  private PrivateDialog(Pseudonyms pseudonyms, HostPort self, Hidden hidden) {
    this.pseudonyms = pseudonyms;
    this.self = self;
    this.hidden = hidden;
  }

  /**
   * The dialog that a request asking for privacy begins.
   *
   * @param self where this service is reached
   */
  public static PrivateDialog begunBy(
      SipRequest request, ServiceUrn service, Pseudonyms pseudonyms, HostPort self) {
    NameAddress contact = request.address(HeaderName.CONTACT);
    Hidden hidden =
        new Hidden(
            request.callId(),
            request.from(),
            request.to(),
            Uri.of(service.toString()),
            contact == null ? ANONYMOUS : contact.uri(),
            request.values(HeaderName.RECORD_ROUTE));
    return new PrivateDialog(pseudonyms, self, hidden);
  }

  /** The note must come from {@link #toNote}, by a way that nobody could alter or read. */
  public static PrivateDialog fromNote(byte[] note, Pseudonyms pseudonyms, HostPort self) {
    List<String> lines = List.of(new String(note, UTF_8).split("\n", -1));
    Hidden hidden =
        new Hidden(
            lines.get(0),
            lines.get(1),
            lines.get(2),
            Uri.of(lines.get(3)),
            Uri.of(lines.get(4)),
            lines.subList(5, lines.size()));
    return new PrivateDialog(pseudonyms, self, hidden);
  }

  public byte[] toNote() {
    List<String> lines = new ArrayList<>(List.of(hidden.callId, hidden.from, hidden.to));
    lines.add(hidden.service.toString());
    lines.add(hidden.contact.toString());
    lines.addAll(hidden.routes);
    return String.join("\n", lines).getBytes(UTF_8);
  }

  /**
   * A request of the caller's as the PSAP may see it. A dialled number gives way to its service,
   * because its phone-context can name the home network, the cell or the access point.
   */
  public SipRequest conceal(SipRequest request) {
    SipRequest concealed =
        withAnonymousContact(Privacy.screen(request))
            .remove(HeaderName.VIA)
            .remove(HeaderName.RECORD_ROUTE)
            .set(HeaderName.CALL_ID, pseudonyms.callId(hidden.callId))
            .set(HeaderName.FROM, anonymousCaller(request.fromTag()))
            .set(HeaderName.TO, tagged("<" + hidden.service + ">", request.toTag()))
            .build();
    return request.isInDialog() ? concealed : concealed.withUri(hidden.service);
  }

  /** A request of the PSAP's as the caller expects it. */
  public SipRequest restore(SipRequest request) {
    String user = request.uri().user();
    String refreshed = user == null ? null : pseudonyms.reveal(user, hidden.callId);
    return request
        .withUri(refreshed == null ? hidden.contact : Uri.of(refreshed))
        .edit()
        .addAll(HeaderName.ROUTE, hidden.routes)
        .set(HeaderName.CALL_ID, hidden.callId)
        .set(HeaderName.FROM, tagged(hidden.to, request.fromTag()))
        .set(HeaderName.TO, hidden.from)
        .build();
  }

  /** Makes the PSAP's responses fit this request of the caller's. It keeps no message. */
  public UnaryOperator<SipResponse> restoringResponsesTo(SipRequest request) {
    List<String> vias = request.values(HeaderName.VIA);
    List<String> routes = request.isInDialog() ? List.of() : hidden.routes;
    return response -> {
      Editor<SipResponse> restored =
          response
              .edit()
              .remove(HeaderName.VIA)
              .set(HeaderName.CALL_ID, hidden.callId)
              .set(HeaderName.FROM, hidden.from)
              .set(HeaderName.TO, tagged(hidden.to, response.toTag()));
      if (response.has(HeaderName.RECORD_ROUTE)) {
        restored.addAll(HeaderName.RECORD_ROUTE, routes);
      }
      return withVias(restored, vias).build();
    };
  }

  /** Makes the caller's responses fit this request of the PSAP's. It keeps no message. */
  public UnaryOperator<SipResponse> concealingResponsesTo(SipRequest request) {
    List<String> vias = request.values(HeaderName.VIA);
    String callId = request.callId();
    String from = request.from();
    String to = request.to();
    return response ->
        withVias(withAnonymousContact(Privacy.screen(response)).remove(HeaderName.VIA), vias)
            .remove(HeaderName.ROUTE)
            .remove(HeaderName.RECORD_ROUTE)
            .set(HeaderName.CALL_ID, callId)
            .set(HeaderName.FROM, from)
            .set(HeaderName.TO, to)
            .build();
  }

  private String anonymousCaller(String tag) {
    return tagged("\"Anonymous\" <" + ANONYMOUS + ">", pseudonyms.tag(tag, hidden.callId));
  }

  private <M extends SipMessage> Editor<M> withAnonymousContact(Editor<M> message) {
    return message.change(HeaderName.CONTACT, this::anonymousContact);
  }

  /** A new target (RFC 3261 12.2) travels inside the Contact, to come back as the Request-URI. */
  private String anonymousContact(String value) {
    NameAddress contact = NameAddress.parse(value);
    if (contact == null) {
      return "";
    }
    String user =
        contact.uri().equals(hidden.contact) || contact.uri().equals(ANONYMOUS)
            ? "anonymous"
            : pseudonyms.conceal(contact.uri().toString(), hidden.callId);
    return contact.with(Uri.of("sip:" + user + "@" + self)).toString();
  }

  private static Editor<SipResponse> withVias(Editor<SipResponse> response, List<String> vias) {
    for (int i = vias.size() - 1; i >= 0; i--) {
      response.push(HeaderName.VIA, vias.get(i));
    }
    return response;
  }

  private static String tagged(String address, String tag) {
    return tag.isEmpty() ? address : address + ";tag=" + tag;
  }
}
