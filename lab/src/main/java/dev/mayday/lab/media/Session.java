package dev.mayday.lab.media;

import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.Editor;
import dev.mayday.sip.message.Method;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transaction.ServerTransaction;
import dev.mayday.sip.ua.Dialog;
import io.vertx.core.Future;

/** A simulator's end of a call, which agrees to whatever the other end asks. */
public final class Session {
  private final Dialog dialog;
  private final Sdp sdp;
  private int version;

  /** The version is that of the last description that this end sent, or 0. */
  public Session(Dialog dialog, Sdp sdp, int version) {
    this.dialog = dialog;
    this.sdp = sdp;
    this.version = version;
  }

  /** Answers the INVITE that begins the dialog, or any request within it. */
  public void answer(ServerTransaction transaction) {
    SipRequest request = transaction.request();
    switch (request.method()) {
      case Method.INVITE -> accept(transaction);
      case Method.UPDATE -> {
        Body body = Body.of(request);
        boolean offers = body.find(MediaType.SDP) != null;
        transaction.respond(
            offers ? described(request, body) : dialog.response(request, 200).build());
      }
      case Method.INFO, Method.MESSAGE, Method.OPTIONS ->
          transaction.respond(dialog.response(request, 200).build());
      default -> transaction.respond(501);
    }
  }

  /** Answers an INVITE, and gives its ACK. It fails if none comes. */
  public Future<SipRequest> accept(ServerTransaction invite) {
    return dialog.answer(invite, described(invite.request(), Body.of(invite.request())));
  }

  private SipResponse described(SipRequest request, Body body) {
    Editor<SipResponse> success = dialog.response(request, 200);
    return sdp.reply(body, ++version).setOn(success).build();
  }
}
