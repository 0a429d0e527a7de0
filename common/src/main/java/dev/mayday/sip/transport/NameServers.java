package dev.mayday.sip.transport;

import dev.mayday.sip.message.HostPort;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufUtil;
import io.netty.handler.codec.dns.DefaultDnsQuestion;
import io.netty.handler.codec.dns.DefaultDnsRecordDecoder;
import io.netty.handler.codec.dns.DnsRawRecord;
import io.netty.handler.codec.dns.DnsRecord;
import io.netty.handler.codec.dns.DnsRecordType;
import io.netty.resolver.dns.DnsNameResolver;
import io.netty.resolver.dns.DnsNameResolverBuilder;
import io.netty.resolver.dns.SequentialDnsServerAddressStreamProvider;
import io.netty.util.NetUtil;
import io.netty.util.ReferenceCountUtil;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Asks DNS, through Netty's resolver, which also knows the hosts file and the search domains. */
final class NameServers implements AutoCloseable {
  private static final long QUERY_TIMEOUT_MILLIS = 1000;

  /** Replicas come and go sooner than the TTL that container platforms give their names. */
  private static final long MAX_LIFETIME_MILLIS = 5000;

  private final DnsNameResolver resolver;

  record Server(Protocol protocol, InetSocketAddress address, int priority, int weight) {}

  /** No servers means that the name does not exist, or that DNS did not say. */
  record Answer(List<Server> servers, long lifetimeMillis) {
    static final Answer NONE = new Answer(List.of(), MAX_LIFETIME_MILLIS);

    Answer and(Answer other) {
      List<Server> both = new ArrayList<>(servers);
      both.addAll(other.servers);
      return new Answer(both, Math.min(lifetimeMillis, other.lifetimeMillis));
    }
  }

  private record Service(int priority, int weight, int port, String target, long lifetimeMillis) {}

  private record Address(InetAddress address, long lifetimeMillis) {}

  /** With none given, that of the property mayday.dns is asked, or else the system's. */
  NameServers(Loop loop, Sockets sockets, List<InetSocketAddress> given) {
    HostPort property = HostPort.parse(System.getProperty("mayday.dns", ""));
    List<InetSocketAddress> addresses =
        given.isEmpty() && property != null
            ? List.of(new InetSocketAddress(property.host(), property.portOr(53)))
            : given;
    DnsNameResolverBuilder builder =
        new DnsNameResolverBuilder(loop.eventLoop())
            .datagramChannelFactory(sockets::datagram)
            .socketChannelFactory(sockets::stream)
            .queryTimeoutMillis(QUERY_TIMEOUT_MILLIS)
            .maxQueriesPerResolve(4);
    if (!addresses.isEmpty()) {
      builder
          .nameServerProvider(new SequentialDnsServerAddressStreamProvider(addresses))
          .searchDomains(List.of());
    }
    resolver = builder.build();
  }

  /** Never fails. The protocol is the one that the URI names, if any. */
  Future<Answer> ask(HostPort name, @Nullable Protocol named) {
    Protocol protocol = named == null ? Protocol.UDP : named;
    Service plain =
        new Service(0, 1, name.portOr(protocol.usualPort()), name.host(), MAX_LIFETIME_MILLIS);
    if (name.host().equalsIgnoreCase("localhost")) { // RFC 6761 6.3
      List<Address> loopback =
          List.of(
              new Address(NetUtil.LOCALHOST4, MAX_LIFETIME_MILLIS),
              new Address(NetUtil.LOCALHOST6, MAX_LIFETIME_MILLIS));
      return Future.succeededFuture(answer(loopback, plain, protocol));
    }
    if (name.port() != HostPort.NO_PORT) {
      return addresses(plain, protocol);
    }
    // All at once, so that a silent name server costs one time-out and not three.
    Future<Answer> first = services(name.host(), protocol);
    Future<Answer> second =
        named == null ? services(name.host(), Protocol.TCP) : Future.succeededFuture(Answer.NONE);
    return orElse(first, orElse(second, addresses(plain, protocol)));
  }

  private static Future<Answer> orElse(Future<Answer> first, Future<Answer> second) {
    return first.compose(answer -> answer.servers().isEmpty() ? second : first);
  }

  private Future<Answer> services(String host, Protocol protocol) {
    String prefix =
        protocol == Protocol.TLS ? "_sips._tcp." : "_sip._" + protocol.parameter() + ".";
    return records(prefix + host, DnsRecordType.SRV, NameServers::service)
        .compose(
            services -> {
              Future<Answer> all = Future.succeededFuture(Answer.NONE);
              for (Service service : services) {
                Future<Answer> one = addresses(service, protocol);
                all = all.compose(others -> one.map(others::and));
              }
              return all;
            });
  }

  private Future<Answer> addresses(Service service, Protocol protocol) {
    Future<List<Address>> v4 = records(service.target(), DnsRecordType.A, NameServers::address);
    Future<List<Address>> v6 = records(service.target(), DnsRecordType.AAAA, NameServers::address);
    return v4.compose(
        first ->
            v6.map(
                second -> answer(first, service, protocol).and(answer(second, service, protocol))));
  }

  private static Answer answer(List<Address> addresses, Service service, Protocol protocol) {
    List<Server> servers = new ArrayList<>();
    long lifetime = Math.min(service.lifetimeMillis(), MAX_LIFETIME_MILLIS);
    for (Address address : addresses) {
      InetSocketAddress socket = new InetSocketAddress(address.address(), service.port());
      servers.add(new Server(protocol, socket, service.priority(), service.weight()));
      lifetime = Math.min(lifetime, address.lifetimeMillis());
    }
    return new Answer(servers, lifetime);
  }

  private <T> Future<List<T>> records(
      String name, DnsRecordType type, Function<DnsRawRecord, T> reader) {
    Promise<List<T>> found = Promise.promise();
    try {
      var query = resolver.resolveAll(new DefaultDnsQuestion(name, type));
      query.addListener(
          done -> found.complete(done.isSuccess() ? read(query.getNow(), reader) : List.of()));
    } catch (IllegalArgumentException notAName) {
      found.complete(List.of());
    }
    return found.future();
  }

  private static <T> List<T> read(List<DnsRecord> records, Function<DnsRawRecord, T> reader) {
    try {
      return records.stream().map(record -> reader.apply((DnsRawRecord) record)).toList();
    } catch (RuntimeException malformed) {
      return List.of();
    } finally {
      records.forEach(ReferenceCountUtil::release);
    }
  }

  /** RFC 2782. */
  private static Service service(DnsRawRecord record) {
    ByteBuf data = record.content().duplicate();
    return new Service(
        data.readUnsignedShort(),
        data.readUnsignedShort(),
        data.readUnsignedShort(),
        DefaultDnsRecordDecoder.decodeName(data),
        record.timeToLive() * 1000);
  }

  private static Address address(DnsRawRecord record) {
    String text = NetUtil.bytesToIpAddress(ByteBufUtil.getBytes(record.content()));
    InetAddress address = NetUtil.createInetAddressFromIpAddressString(text);
    return new Address(Objects.requireNonNull(address), record.timeToLive() * 1000);
  }

  @Override
  public void close() {
    resolver.close();
  }
}
