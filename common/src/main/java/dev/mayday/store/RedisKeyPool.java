package dev.mayday.store;

import io.vertx.core.Future;
import io.vertx.redis.client.Command;
import io.vertx.redis.client.Request;
import io.vertx.redis.client.Response;
import java.time.Duration;
import java.util.OptionalInt;

/**
 * A pool that replicas share, changed only by scripts, which Redis runs atomically.
 *
 * <p>A sorted set gives each key that was ever lent the time, on Redis's own clock, at which it
 * became or will become free. So an ended lease needs no clearing up, and the first key in the set
 * has been free longest. Keys enter the set in order, so an empty Redis is a pool with all keys
 * free. A hash maps holders to keys and back.
 */
final class RedisKeyPool implements KeyPool {
  private static final String PRELUDE =
      """
      local ends, holders = KEYS[1], KEYS[2]
      local size, lease, holder = tonumber(ARGV[1]), tonumber(ARGV[2]), 'holder:' .. ARGV[3]
      local time = redis.call('TIME')
      local now = time[1] * 1000000 + time[2]
      """;

  /** Keys beyond the size, from a time when the pool was larger, are passed over. */
  private static final String TAKE =
      PRELUDE
          + """
          local key = redis.call('HGET', holders, holder)
          if not key then
            local used = redis.call('ZCARD', ends)
            if used < size then key = used end
            for skip = 0, used - size do
              key = redis.call('ZRANGEBYSCORE', ends, '-inf', now, 'LIMIT', skip, 1)[1]
              if not key or tonumber(key) < size then break end
            end
            if not key then return -1 end
            local last = redis.call('HGET', holders, key)
            if last then redis.call('HDEL', holders, last) end
            redis.call('HSET', holders, key, holder, holder, key)
          end
          redis.call('ZADD', ends, now + lease * 1000, key)
          local keep = math.max(2 * lease, redis.call('PTTL', ends))
          redis.call('PEXPIRE', ends, keep)
          redis.call('PEXPIRE', holders, keep)
          return tonumber(key)
          """;

  private static final String RELEASE =
      PRELUDE
          + """
          local key = redis.call('HGET', holders, holder)
          if not key then return -1 end
          redis.call('HDEL', holders, holder, key)
          if tonumber(redis.call('ZSCORE', ends, key) or 0) <= now then return -1 end
          redis.call('ZADD', ends, now, key)
          return tonumber(key)
          """;

  private static final String FREE =
      PRELUDE + "return math.max(0, size - redis.call('ZCOUNT', ends, now + 1, '+inf'))";

  private final RedisLink link;
  private final String prefix;
  private final int size;
  private final Duration lease;

  RedisKeyPool(RedisLink link, String name, int size, Duration lease) {
    this.link = link;
    // The braces keep both of a pool's keys on one node of a cluster.
    this.prefix = "mayday:pool:{" + name + "}:";
    this.size = size;
    this.lease = lease;
  }

  @Override
  public Future<OptionalInt> take(String holder) {
    return run(TAKE, holder).map(RedisKeyPool::key);
  }

  @Override
  public Future<OptionalInt> release(String holder) {
    return run(RELEASE, holder).map(RedisKeyPool::key);
  }

  @Override
  public Future<Integer> free() {
    return run(FREE, "").map(Response::toInteger);
  }

  private Future<Response> run(String script, String holder) {
    return link.send(
        Request.cmd(Command.EVAL)
            .arg(script)
            .arg(2)
            .arg(prefix + "ends")
            .arg(prefix + "holders")
            .arg(size)
            .arg(lease.toMillis())
            .arg(holder));
  }

  private static OptionalInt key(Response reply) {
    int key = reply.toInteger();
    return key < 0 ? OptionalInt.empty() : OptionalInt.of(key);
  }
}
