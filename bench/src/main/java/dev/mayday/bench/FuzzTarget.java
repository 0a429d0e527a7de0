package dev.mayday.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.ims.AlternativeService;
import dev.mayday.ims.ChargingVector;
import dev.mayday.ims.EmergencyIdentifiers;
import dev.mayday.ims.Imei;
import dev.mayday.location.AccessNetwork;
import dev.mayday.location.Geolocation;
import dev.mayday.location.Location;
import dev.mayday.location.PidfLo;
import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.service.HepPacket;
import dev.mayday.sip.codec.DatagramDecoder;
import dev.mayday.sip.codec.StreamDecoder;
import dev.mayday.sip.message.HeaderName;
import dev.mayday.sip.message.MessageParser;
import dev.mayday.sip.message.NameAddress;
import dev.mayday.sip.message.Parsed;
import dev.mayday.sip.message.SipMessage;
import dev.mayday.sip.message.SipRequest;
import dev.mayday.sip.message.Syntax;
import dev.mayday.sip.message.Uri;
import io.netty.buffer.Unpooled;
import io.netty.channel.embedded.EmbeddedChannel;
import io.netty.channel.socket.DatagramPacket;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;

/**
 * Jazzer's way into each of our parsers. An exception that escapes is a finding, and so is output
 * that does not read back as it should. The property {@code parser} chooses one.
 */
public final class FuzzTarget {
  private static final InetSocketAddress PEER =
      new InetSocketAddress(InetAddress.getLoopbackAddress(), 5060);

  @SuppressWarnings("ImmutableEnumChecker") // Neither field is ever written to.
  private enum Parser {
    SIP(FuzzTarget::sip, Samples.wire(Samples.INVITE)),
    STREAM(FuzzTarget::stream, Samples.wire("\n\n" + Samples.INVITE + Samples.INVITE)),
    URI(FuzzTarget::uri, Samples.wire("\"A\" <sip:112;x=%41@[::1]:5060;lr?body=a%0D>;tag=1")),
    MIME(FuzzTarget::mime, Samples.wire(Samples.MULTIPART)),
    PIDF(FuzzTarget::pidf, Samples.wire(Samples.PIDF)),
    ACCESS(FuzzTarget::access, Samples.wire(Samples.ACCESS + ", IEEE-802.11;i-wlan-node-id=0a1b")),
    HEP(FuzzTarget::hep, hepPacket()),
    STUN(FuzzTarget::datagram, HexFormat.of().parseHex("000100002112a442" + "00".repeat(12)));

    final Consumer<byte[]> target;
    final byte[] seed;

    Parser(Consumer<byte[]> target, byte[] seed) {
      this.target = target;
      this.seed = seed;
    }
  }

  private static final Parser CHOSEN =
      Parser.valueOf(System.getProperty("parser", "sip").toUpperCase(Locale.ROOT));

  private FuzzTarget() {}

  /** Writes the chosen parser's first input to the file that is named. */
  public static void main(String[] arguments) throws IOException {
    Files.write(Path.of(arguments[0]), CHOSEN.seed);
  }

  public static void fuzzerTestOneInput(byte[] input) {
    CHOSEN.target.accept(input);
  }

  private static void sip(byte[] input) {
    Parsed parsed = MessageParser.parse(input);
    if (parsed instanceof Parsed.Valid valid) {
      use(valid.message());
    } else if (parsed instanceof Parsed.Repaired repaired) {
      use(repaired.message());
    } else if (parsed instanceof Parsed.Malformed malformed && malformed.answer() != null) {
      malformed.answer().via();
      malformed.answer().toBytes();
    }
  }

  private static void use(SipMessage message) {
    SipMessage again = reread(message);
    check(Arrays.equals(again.toBytes(), message.toBytes()), "written twice, it differs");
    check(Arrays.equals(again.body(), message.body()), "the body has changed");
    for (HeaderName name : List.of(HeaderName.FROM, HeaderName.CONTACT, HeaderName.ROUTE)) {
      message.addresses(name);
    }
    AccessNetwork.of(message);
    Geolocation.uris(message);
    ChargingVector.ofOrNew(message).withoutIois();
    Imei.of(message);
    AlternativeService.of(message);
    Body.of(message).leaves();
    if (message instanceof SipRequest request) {
      EmergencyIdentifiers.DEFAULT.serviceOf(request.uri());
      SipMessage refusal = reread(request.response(486).build());
      check(refusal.via().equals(request.via()), "the response has another Via");
      reread(request.edit().replaceFirst(HeaderName.VIA, request.via().toString()).build());
    }
  }

  private static SipMessage reread(SipMessage message) {
    Parsed parsed = MessageParser.parse(message.toBytes());
    check(parsed instanceof Parsed.Valid, "what we wrote is " + parsed);
    return ((Parsed.Valid) parsed).message();
  }

  private static void stream(byte[] input) {
    int step = 1 + input.length % 61;
    check(decode(input, step).equals(decode(input, input.length)), "the split matters");
  }

  private static List<String> decode(byte[] input, int step) {
    EmbeddedChannel channel = new EmbeddedChannel(new StreamDecoder(new AtomicLong()));
    for (int at = 0; at < input.length; at += step) {
      channel.writeInbound(Unpooled.copiedBuffer(input, at, Math.min(step, input.length - at)));
    }
    List<String> decoded =
        channel.inboundMessages().stream()
            .map(one -> one instanceof Parsed.Malformed bad ? bad.cause() : one.toString())
            .toList();
    channel.finishAndReleaseAll();
    return decoded;
  }

  private static void uri(byte[] input) {
    for (String value : Syntax.split(new String(input, UTF_8))) {
      NameAddress address = NameAddress.parse(value);
      if (address != null) {
        Uri uri = address.uri();
        NameAddress again = Objects.requireNonNull(NameAddress.parse(address.toString()));
        check(again.uri().equals(uri), "the URI has changed");
        address.parameters().names().forEach(address.parameters()::get);
        uri.addressOfRecord();
        uri.headers();
        EmergencyIdentifiers.DEFAULT.serviceOf(uri);
        if (uri.isSip()) {
          Uri route = Uri.of(uri.withoutHeaders().withFlag("lr").toString());
          check(Objects.equals(route.hostPort(), uri.hostPort()), "the host has changed");
          check(route.parameters().has("lr"), "the parameter is lost");
        }
      }
    }
  }

  private static void mime(byte[] input) {
    Body body = Body.of("multipart/mixed;boundary=part", input);
    body.leaves().forEach(Body::content);
    body.findByContentId("cid:position@phone.test");
    Body rest = body.without(part -> part.type().is(MediaType.PIDF));
    check(rest.find(MediaType.PIDF) == null, "a part that was removed is still there");
    check(rest.with(Body.of("a/b", "c")).find("a/b") != null, "a part that was added is lost");
  }

  private static void pidf(byte[] input) {
    Location location = PidfLo.read(input).location();
    if (location != null) {
      location.describe();
      byte[] written = PidfLo.write(location, PidfLo.ANONYMOUS, Instant.EPOCH);
      check(PidfLo.read(written).location() != null, "what we wrote holds no location");
    }
  }

  private static void access(byte[] input) {
    AccessNetwork.parse(Syntax.split(new String(input, UTF_8)));
  }

  private static void hep(byte[] input) {
    HepPacket packet;
    try {
      packet = HepPacket.decode(input);
    } catch (IllegalArgumentException refused) {
      return;
    }
    check(Arrays.equals(HepPacket.decode(packet.encode()).payload(), packet.payload()), "payload");
  }

  private static byte[] hepPacket() {
    byte[] payload = Samples.wire("OPTIONS sip:h SIP/2.0\n\n");
    return new HepPacket(
            PEER, PEER, HepPacket.UDP, Instant.EPOCH, HepPacket.SIP, "lrf", "call", 1, payload)
        .encode();
  }

  private static void datagram(byte[] input) {
    EmbeddedChannel channel = new EmbeddedChannel(new DatagramDecoder());
    channel.writeInbound(new DatagramPacket(Unpooled.copiedBuffer(input), PEER, PEER));
    channel.finishAndReleaseAll();
  }

  private static void check(boolean holds, String otherwise) {
    if (!holds) {
      throw new AssertionError(otherwise);
    }
  }
}
