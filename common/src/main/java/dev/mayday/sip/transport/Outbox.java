package dev.mayday.sip.transport;

import io.netty.channel.Channel;

/** Flushes a channel once after a batch of work, however many messages the batch wrote. */
final class Outbox implements Runnable {
  private final Channel channel;
  private boolean flushIsDue;

  Outbox(Channel channel) {
    this.channel = channel;
  }

  /** Call it on the channel's loop, after a write. */
  void flushSoon() {
    if (!flushIsDue) {
      flushIsDue = true;
      channel.eventLoop().execute(this);
    }
  }

  @Override
  public void run() {
    flushIsDue = false;
    channel.flush();
  }
}
