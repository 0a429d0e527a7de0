package dev.mayday.sip.transaction;

import dev.mayday.sip.message.Parsed;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipResponse;
import dev.mayday.sip.transport.Flow;
import dev.mayday.sip.transport.Listener;
import dev.mayday.sip.transport.ListenerSettings;
import dev.mayday.sip.transport.Loop;
import dev.mayday.sip.transport.Receiver;
import dev.mayday.sip.transport.Transport;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * One SIP element: its listeners, and a {@link SipStack} on each of its event loops. A request goes
 * to the loop that its Call-ID names, and a response to the loop that sent its request.
 */
public final class SipNode {
  /**
   * What a node is made of.
   *
   * @param nameServers empty for the system's
   */
  public record Settings(
      List<ListenerSettings> listeners,
      Duration t1,
      int loops,
      List<InetSocketAddress> nameServers) {

    /** One listener on one loop, with the usual T1. */
    public static Settings of(ListenerSettings listener) {
      return new Settings(List.of(listener), Duration.ofMillis(500), 1, List.of());
    }
  }

  private final Timers timers;
  private final Transport transport;
  private volatile List<SipStack> stacks = List.of();

  private SipNode(Vertx vertx, Settings settings) {
    timers = new Timers(settings.t1().toMillis());
    transport =
        new Transport(
            vertx, settings.loops(), settings.nameServers(), timers.timeout(), new Dispatch());
  }

  /**
   * Binds every listener or none, failing with a {@link dev.mayday.sip.transport.ListenException}.
   * Nothing is read until {@link #serve}.
   */
  public static Future<SipNode> bind(Vertx vertx, Settings settings, SipObserver observer) {
    SipNode node = new SipNode(vertx, settings);
    Future<?> bound = Future.succeededFuture();
    for (ListenerSettings listener : settings.listeners()) {
      bound = bound.compose(previous -> node.transport.bind(listener));
    }
    return bound.compose(
        all -> Future.succeededFuture(node.withStacks(settings, observer)),
        cause -> node.close().transform(closed -> Future.failedFuture(cause)));
  }

  private SipNode withStacks(Settings settings, SipObserver observer) {
    SipStack.Shared shared =
        new SipStack.Shared(listeners(), transport.resolver(), timers, observer, settings.loops());
    stacks =
        IntStream.range(0, settings.loops())
            .mapToObj(loop -> new SipStack(shared, transport.loops().get(loop), loop))
            .toList();
    return this;
  }

  /** Makes a handler for each stack, on its own loop, and then begins to read. */
  public Future<SipNode> serve(Function<SipStack, ? extends RequestHandler> handlers) {
    return onEachLoop(
            stack -> {
              stack.serve(handlers.apply(stack));
              return stack;
            })
        .map(
            all -> {
              transport.start();
              return this;
            });
  }

  public List<Listener> listeners() {
    return transport.listeners();
  }

  public List<SipStack> stacks() {
    return stacks;
  }

  /** Runs some work on the loop that owns a call. It may be called from any thread. */
  public <T> Future<T> onLoopOf(String callId, Function<SipStack, Future<T>> work) {
    return on(stacks.get(SipStack.loopOf(callId, stacks.size())), work);
  }

  /** Asks something of every stack, each on its own loop. It may be called from any thread. */
  <T> Future<List<T>> onEachLoop(Function<SipStack, T> question) {
    List<Future<T>> answers =
        stacks.stream()
            .map(each -> on(each, stack -> Future.succeededFuture(question.apply(stack))))
            .toList();
    return Future.all(answers).map(all -> all.<T>list());
  }

  private static <T> Future<T> on(SipStack stack, Function<SipStack, Future<T>> work) {
    Promise<T> done = Promise.promise();
    stack.scheduler().execute(() -> Future.succeededFuture(stack).compose(work).onComplete(done));
    return done.future();
  }

  /** For a gauge: it is read without the loops' knowledge, and may be a moment old. */
  public int transactionCount() {
    return stacks.stream().mapToInt(SipStack::transactionCount).sum();
  }

  /** The transactions that ending the process now would break off. */
  public Future<Integer> unfinishedCount() {
    return onEachLoop(SipStack::unfinishedCount)
        .map(counts -> counts.stream().mapToInt(Integer::intValue).sum());
  }

  public int connectionCount() {
    return transport.connectionCount();
  }

  /** {@code epoll} or {@code NIO}. */
  public String transportKind() {
    return transport.kind();
  }

  /** Refuses new requests from now on, OPTIONS among them, and goes on with those in progress. */
  public void drain() {
    stacks.forEach(SipStack::drain);
  }

  public Future<Void> close() {
    return transport.close();
  }

  private final class Dispatch implements Receiver {
    @Override
    public void received(Parsed parsed, Flow flow) {
      List<SipStack> all = stacks;
      int loop = all.size() == 1 ? 0 : ownerOf(parsed, all.size());
      transport.loops().get(loop).dispatch(() -> all.get(loop).received(parsed, flow));
    }

    @Override
    public void closed(Flow flow) {
      for (int loop = 0; loop < stacks.size(); loop++) {
        SipStack stack = stacks.get(loop);
        Loop owner = transport.loops().get(loop);
        owner.execute(() -> stack.closed(flow));
      }
    }

    private static int ownerOf(Parsed parsed, int loops) {
      if (parsed instanceof Parsed.Valid valid) {
        return ownerOf(valid.message(), loops);
      }
      return parsed instanceof Parsed.Repaired repaired ? ownerOf(repaired.message(), loops) : 0;
    }

    private static int ownerOf(SipMessage message, int loops) {
      return message instanceof SipResponse
          ? Branches.loopOf(Branches.keyOf(message.via().branch()), loops)
          : SipStack.loopOf(message.callId(), loops);
    }
  }
}
