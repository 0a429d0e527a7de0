package dev.mayday.sip.ua;

import dev.mayday.sip.message.CSeq;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Header;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.Identifiers;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.message.Uri;
import dev.mayday.sip.transaction.Delivery;
import dev.mayday.sip.transaction.ServerTransaction;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One end of a dialog (RFC 3261 12). It answers BYE itself. */
public final class Dialog {
  /** Why a dialog is over. */
  public enum End {
    CLOSED_HERE,
    BYE_RECEIVED,
    /** Our 2xx was never acknowledged. */
    NO_ACK
  }

  private final UserAgent agent;
  private final String callId;
  private final String local;
  private final String localTag;
  private final String contact;
  private final Promise<End> ended = Promise.promise();
  private String remote;
  private String remoteTag = "";
  private Uri target;
  private List<String> routes = List.of();
  private @Nullable Header standing;
  private long localSequence;
  private long remoteSequence = -1;
  private Consumer<ServerTransaction> onRequest = transaction -> transaction.respond(501);
  private @Nullable RepeatedAnswer unacknowledged;

  private Dialog(
      UserAgent agent,
      String callId,
      Uri target,
      String local,
      String localTag,
      String remote,
      String contact) {
    this.agent = agent;
    this.callId = callId;
    this.local = local;
    this.localTag = localTag;
    this.remote = remote;
    this.contact = contact;
    this.target = target;
  }

  /** RFC 3261 12.1.1. */
  static Dialog asServer(UserAgent agent, SipRequest request, String contact) {
    String tag = Identifiers.tag();
    Dialog dialog =
        new Dialog(
            agent,
            request.callId(),
            request.uri(),
            request.to() + ";tag=" + tag,
            tag,
            request.from(),
            contact);
    dialog.establish(request);
    dialog.remoteSequence = request.cseq().number();
    return dialog;
  }

  /** RFC 3261 12.1.2. It is of no use until it is {@link #establish}ed. */
  static Dialog asClient(UserAgent agent, SipRequest request) {
    String contact = Objects.requireNonNullElse(request.header(HeaderName.CONTACT), "");
    Dialog dialog =
        new Dialog(
            agent,
            request.callId(),
            request.uri(),
            request.from(),
            request.fromTag(),
            request.to(),
            contact);
    dialog.localSequence = request.cseq().number();
    return dialog;
  }

  /** The dialog that one answer makes of this unestablished one, which stays as it is. */
  Dialog forkedBy(SipResponse answer) {
    Dialog fork = new Dialog(agent, callId, target, local, localTag, remote, contact);
    fork.localSequence = localSequence;
    fork.establish(answer);
    return fork;
  }

  /** Takes the other end's name, address and route set from its first message. */
  void establish(SipMessage first) {
    boolean isRequest = first instanceof SipRequest;
    remote = isRequest ? first.from() : first.to();
    remoteTag = isRequest ? first.fromTag() : first.toTag();
    List<String> recorded = first.values(HeaderName.RECORD_ROUTE);
    if (!isRequest) {
      Collections.reverse(recorded);
    }
    routes = List.copyOf(recorded);
    refreshTarget(first);
  }

  boolean isEstablished() {
    return !remoteTag.isEmpty();
  }

  public String callId() {
    return callId;
  }

  public String localTag() {
    return localTag;
  }

  public String remoteTag() {
    return remoteTag;
  }

  public Future<End> ended() {
    return ended.future();
  }

  /** Who answers the other end's requests, BYE aside. Until this is set they get 501. */
  public void onRequest(Consumer<ServerTransaction> handler) {
    onRequest = handler;
  }

  /** Puts a header in what this end sends from now on, ACK aside: a phone's access network. */
  public void alwaysSend(Header header) {
    standing = header;
  }

  private <M extends SipMessage> Editor<M> withStanding(Editor<M> message) {
    return standing == null ? message : message.add(standing);
  }

  /** Begins a response in this dialog, or to the request that begins it (RFC 3261 12.1.1). */
  public Editor<SipResponse> response(SipRequest request, int status) {
    Editor<SipResponse> response = withStanding(request.responseWithTag(status, localTag));
    if (status < 300 && Method.refreshesTarget(request.method())) {
      response.copy(HeaderName.RECORD_ROUTE, request).add(HeaderName.CONTACT, contact);
    }
    return response;
  }

  /**
   * Sends a 2xx to an INVITE, again and again until its ACK (RFC 3261 13.3.1.4).
   *
   * @return the ACK; it fails if the dialog ends first
   */
  public Future<SipRequest> answer(ServerTransaction invite, SipResponse success) {
    if (unacknowledged != null) {
      unacknowledged.stop();
    }
    invite.respond(success);
    unacknowledged =
        new RepeatedAnswer(agent.stack(), invite.returnPath(), success, () -> hangUp(End.NO_ACK));
    return unacknowledged.start();
  }

  /** Begins the next request (RFC 3261 12.2.1.1). */
  public Editor<SipRequest> request(String method) {
    Editor<SipRequest> request = withStanding(request(method, ++localSequence));
    return Method.refreshesTarget(method) ? request.add(HeaderName.CONTACT, contact) : request;
  }

  private Editor<SipRequest> request(String method, long sequence) {
    return SipRequest.of(method, target)
        .addAll(HeaderName.ROUTE, routes)
        .add(HeaderName.FROM, local)
        .add(HeaderName.TO, remote)
        .add(HeaderName.CALL_ID, callId)
        .add(HeaderName.CSEQ, new CSeq(sequence, method).toString());
  }

  /** Sends a request of this dialog, and acknowledges the 2xx of a re-INVITE. It never fails. */
  public Future<SipResponse> send(SipRequest request) {
    return new Delivery(agent.stack(), request)
        .onFurtherAnswer(this::acknowledge)
        .to(List.of(agent.nextHop(request)))
        .onSuccess(
            response -> {
              if (response.isSuccess() && Method.refreshesTarget(request.method())) {
                refreshTarget(response);
              }
              if (response.isSuccess() && request.is(Method.INVITE)) {
                acknowledge(response);
              }
            });
  }

  /** Ends the call, and gives the response to the BYE. */
  public Future<SipResponse> bye() {
    return hangUp(End.CLOSED_HERE);
  }

  /** Forgets the dialog without a word to the other end. */
  public void close() {
    end(End.CLOSED_HERE);
  }

  void acknowledge(SipResponse success) {
    SipRequest ack = request(Method.ACK, success.cseq().number()).build();
    agent.stack().resolve(agent.nextHop(ack)).onSuccess(hops -> agent.stack().sendAck(ack, hops));
  }

  void acknowledged(SipRequest ack) {
    if (unacknowledged != null && unacknowledged.isSettledBy(ack)) {
      RepeatedAnswer settled = unacknowledged;
      unacknowledged = null;
      settled.acknowledged(ack);
    }
  }

  /** RFC 3261 12.2.2. Returns false if the request is of another fork. */
  boolean receive(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    if (isEstablished() && !remoteTag.equals(request.fromTag())) {
      return false;
    }
    if (request.cseq().number() < remoteSequence) {
      transaction.respond(request.response(500, "CSeq Out Of Order").build());
      return true;
    }
    remoteSequence = request.cseq().number();
    if (request.is(Method.BYE)) {
      transaction.respond(response(request, 200).build());
      end(End.BYE_RECEIVED);
    } else {
      if (Method.refreshesTarget(request.method())) {
        refreshTarget(request);
      }
      onRequest.accept(transaction);
    }
    return true;
  }

  private Future<SipResponse> hangUp(End why) {
    Future<SipResponse> response = send(request(Method.BYE).build());
    end(why);
    return response;
  }

  private void end(End why) {
    agent.forget(this);
    ended.tryComplete(why);
    if (unacknowledged != null) {
      unacknowledged.stop();
      unacknowledged = null;
    }
  }

  private void refreshTarget(SipMessage message) {
    NameAddress address = message.address(HeaderName.CONTACT);
    if (address != null) {
      target = address.uri();
    }
  }
}
