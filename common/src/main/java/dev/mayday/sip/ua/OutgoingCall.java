package dev.mayday.sip.ua;

import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transaction.Delivery;
import dev.mayday.sip.transport.Flow;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** An INVITE from this end, up to the dialog that it makes (RFC 3261 13.2). */
public final class OutgoingCall {
  private final Delivery delivery;
  private final Answers answers;
  private final Future<SipResponse> response;

  /** Sends the INVITE to its top Route, or else to its Request-URI. */
  public OutgoingCall(UserAgent agent, SipRequest invite, Consumer<SipResponse> onProvisional) {
    answers = new Answers(agent, invite);
    delivery =
        new Delivery(agent.stack(), invite).onProvisional(onProvisional).onFurtherAnswer(answers);
    response =
        delivery
            .to(List.of(agent.nextHop(invite)))
            .map(
                last -> {
                  if (last.isSuccess()) {
                    answers.first(last);
                  }
                  return last;
                });
  }

  /** The final response, which has been acknowledged. It never fails. */
  public Future<SipResponse> response() {
    return response;
  }

  /** Null until there is a 2xx. */
  public @Nullable Dialog dialog() {
    return answers.wanted;
  }

  /** The flow that the INVITE went on, for keep-alives. */
  public @Nullable Flow flow() {
    return delivery.flow();
  }

  /** A 2xx may cross the CANCEL. Then there is a dialog, which is the caller's to end. */
  public void cancel() {
    delivery.cancel();
  }

  /** RFC 3261 13.2.2.4: every 2xx is acknowledged, and a second callee is released. */
  private static final class Answers implements Consumer<SipResponse> {
    private final UserAgent agent;

    /** In the place of the INVITE, which is too large to keep for as long as a 2xx may come. */
    private final Dialog unanswered;

    private final Map<String, Dialog> byTag = new HashMap<>(2);
    private @Nullable Dialog wanted;

    Answers(UserAgent agent, SipRequest invite) {
      this.agent = agent;
      unanswered = Dialog.asClient(agent, invite);
    }

    void first(SipResponse answer) {
      wanted = agent.keep(dialogOf(answer));
      wanted.acknowledge(answer);
    }

    @Override
    public void accept(SipResponse answer) {
      boolean known = byTag.containsKey(answer.toTag());
      Dialog dialog = dialogOf(answer);
      dialog.acknowledge(answer);
      if (!known) {
        dialog.bye();
      }
    }

    private Dialog dialogOf(SipResponse answer) {
      return byTag.computeIfAbsent(answer.toTag(), tag -> unanswered.forkedBy(answer));
    }
  }
}
