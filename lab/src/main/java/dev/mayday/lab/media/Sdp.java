package dev.mayday.lab.media;

import dev.mayday.mime.Body;
import dev.mayday.mime.MediaType;
import dev.mayday.sip.message.HostPort;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Offers and answers (RFC 3264) of an end that has one audio stream. It takes whichever codec the
 * other end prefers, since it never decodes any.
 */
public final class Sdp {
  /** The port of an end that has none (RFC 4145 4). */
  private static final int DISCARD_PORT = 9;

  private static final String INACTIVE = "a=inactive";

  private final String address;
  private final int port;
  private final boolean hasAudio;

  private Sdp(String host, int port, boolean hasAudio) {
    this.address = (host.indexOf(':') < 0 ? "IN IP4 " : "IN IP6 ") + host;
    this.port = port;
    this.hasAudio = hasAudio;
  }

  /** An end that sends and receives at this address. */
  public static Sdp at(HostPort rtp) {
    return new Sdp(rtp.host(), rtp.port(), true);
  }

  /** An end whose stream is always inactive. */
  public static Sdp mute(String host) {
    return new Sdp(host, DISCARD_PORT, false);
  }

  /** Offers G.711. The version is 1 in a session's first description, and grows with each. */
  public Body offer(int version) {
    StringBuilder sdp = session(version).append("m=audio ").append(port).append(" RTP/AVP 0 8\r\n");
    sdp.append("a=rtpmap:0 PCMU/8000\r\na=rtpmap:8 PCMA/8000\r\n");
    return body(sdp.append(hasAudio ? "a=sendrecv" : INACTIVE).append("\r\n"));
  }

  /** The answer to the offer in a request's body, or an offer where it has none. */
  public Body reply(Body request, int version) {
    Body offer = request.find(MediaType.SDP);
    return offer == null ? offer(version) : answer(offer.text(), version);
  }

  /** RFC 3264 6: a line for each stream offered, with port 0 in all but the first plain audio. */
  private Body answer(String offer, int version) {
    StringBuilder sdp = session(version);
    List<List<String>> sections = sections(offer);
    String usual = direction(sections.get(0), "a=sendrecv");
    boolean taken = false;
    for (List<String> stream : sections.subList(1, sections.size())) {
      List<String> words = words(stream.get(0));
      if (!taken && isPlainAudio(words)) {
        accept(stream, words, sdp);
        sdp.append(hasAudio ? direction(stream, usual) : INACTIVE).append("\r\n");
        taken = true;
      } else {
        String rest = words.size() < 4 ? "RTP/AVP 0" : words.get(2) + " " + words.get(3);
        sdp.append(words.get(0)).append(" 0 ").append(rest).append("\r\n");
      }
    }
    return body(sdp);
  }

  private static boolean isPlainAudio(List<String> words) {
    return words.size() >= 4
        && words.get(0).equals("m=audio")
        && !words.get(1).equals("0")
        && words.get(2).startsWith("RTP/AVP");
  }

  /** The first format that is a codec, with its parameters as they were offered. */
  private void accept(List<String> stream, List<String> words, StringBuilder sdp) {
    String format = words.get(3);
    String map = attribute(stream, "a=rtpmap:", format);
    if (map != null && map.contains("telephone-event") && words.size() > 4) {
      format = words.get(4);
    }
    sdp.append("m=audio ").append(port).append(' ').append(words.get(2));
    sdp.append(' ').append(format).append("\r\n");
    for (String name : List.of("a=rtpmap:", "a=fmtp:")) {
      String line = attribute(stream, name, format);
      if (line != null) {
        sdp.append(line).append("\r\n");
      }
    }
  }

  private static @Nullable String attribute(List<String> stream, String name, String format) {
    String start = name + format + " ";
    for (String line : stream) {
      if (line.startsWith(start)) {
        return line;
      }
    }
    return null;
  }

  /** The direction that answers the one among these lines. */
  private static String direction(List<String> lines, String otherwise) {
    for (String line : lines) {
      switch (line) {
        case "a=sendonly" -> {
          return "a=recvonly";
        }
        case "a=recvonly" -> {
          return "a=sendonly";
        }
        case "a=sendrecv", INACTIVE -> {
          return line;
        }
        default -> {}
      }
    }
    return otherwise;
  }

  /** The session's lines, and then each stream's. */
  private static List<List<String>> sections(String sdp) {
    List<List<String>> sections = new ArrayList<>(3);
    sections.add(new ArrayList<>());
    for (String line : sdp.split("\n", -1)) {
      if (line.startsWith("m=")) {
        sections.add(new ArrayList<>());
      }
      sections.get(sections.size() - 1).add(line.strip());
    }
    return sections;
  }

  private static List<String> words(String line) {
    List<String> words = new ArrayList<>(List.of(line.split(" ", -1)));
    words.removeIf(String::isEmpty);
    return words;
  }

  private StringBuilder session(int version) {
    StringBuilder sdp = new StringBuilder(256).append("v=0\r\no=- 1 ").append(version);
    sdp.append(' ').append(address).append("\r\ns=-\r\nc=").append(address);
    return sdp.append("\r\nt=0 0\r\n");
  }

  private static Body body(StringBuilder sdp) {
    return Body.of(MediaType.SDP, sdp.toString());
  }
}
