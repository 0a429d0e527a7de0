package dev.mayday.mime;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.mayday.mime.Body.Field;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** The multipart syntax of RFC 2046 5.1.1: lenient in reading, strict in writing. */
final class Multipart {
  private static final String USUAL_BOUNDARY = "mayday-boundary";

  private final byte[] bytes;
  private final int end;

  private Multipart(byte[] bytes, int end) {
    this.bytes = bytes;
    this.end = end;
  }

  /** The parts between the delimiters, which share the given array; none if there is none. */
  static List<Body> read(byte[] bytes, int start, int end, @Nullable String boundary, int depth) {
    Multipart reader = new Multipart(bytes, end);
    byte[] delimiter =
        boundary == null || boundary.isEmpty()
            ? reader.firstDelimiter(start)
            : ("--" + boundary).getBytes(UTF_8);
    return delimiter.length == 0 ? List.of() : reader.parts(start, delimiter, depth);
  }

  /** Stands in for a missing boundary parameter. */
  private byte[] firstDelimiter(int start) {
    for (int line = start; line < end; line = nextLine(line)) {
      if (dashesAt(line)) {
        return Arrays.copyOfRange(bytes, line, beforeLineBreak(line, nextLine(line)));
      }
    }
    return new byte[0];
  }

  private List<Body> parts(int start, byte[] delimiter, int depth) {
    List<Body> parts = new ArrayList<>(2);
    int part = -1;
    for (int line = start, next; line < end; line = next) {
      next = nextLine(line);
      int after = line + delimiter.length;
      if (after > next || !Arrays.equals(bytes, line, after, delimiter, 0, delimiter.length)) {
        continue;
      }
      boolean closing = dashesAt(after);
      if (!isBlank(closing ? after + 2 : after, next)) {
        continue;
      }
      if (part >= 0) {
        // The line break before a delimiter belongs to the delimiter.
        parts.add(new Multipart(bytes, beforeLineBreak(part, line)).part(part, depth));
      }
      if (closing) {
        return parts;
      }
      part = next;
    }
    if (part >= 0 && !isBlank(part, end)) {
      parts.add(part(part, depth));
    }
    return parts;
  }

  /** Header fields up to an empty line, or up to a line that is no field; then the content. */
  private Body part(int start, int depth) {
    List<Field> fields = new ArrayList<>(3);
    int line = start;
    while (line < end) {
      int next = nextLine(line);
      if (isBlank(line, next)) {
        line = next;
        break;
      }
      int colon = colonAfterName(line);
      if (colon < 0) {
        break;
      }
      while (next < end && isFolded(next)) {
        next = nextLine(next);
      }
      fields.add(new Field(text(line, colon), text(colon + 1, next)));
      line = next;
    }
    return new Body(fields, bytes, line, end, depth);
  }

  private int colonAfterName(int line) {
    int i = line;
    while (i < end && (Character.isLetterOrDigit(bytes[i]) || "-_.".indexOf(bytes[i]) >= 0)) {
      i++;
    }
    boolean named = i > line;
    while (i < end && (bytes[i] == ' ' || bytes[i] == '\t')) {
      i++;
    }
    return named && i < end && bytes[i] == ':' ? i : -1;
  }

  private boolean isFolded(int line) {
    return (bytes[line] == ' ' || bytes[line] == '\t') && !isBlank(line, nextLine(line));
  }

  private String text(int from, int to) {
    return new String(bytes, from, to - from, UTF_8).strip();
  }

  private boolean dashesAt(int i) {
    return i + 1 < end && bytes[i] == '-' && bytes[i + 1] == '-';
  }

  private int nextLine(int from) {
    int i = from;
    while (i < end && bytes[i] != '\n') {
      i++;
    }
    return Math.min(i + 1, end);
  }

  private int beforeLineBreak(int from, int to) {
    if (to == from || bytes[to - 1] != '\n') {
      return to;
    }
    return to - 1 > from && bytes[to - 2] == '\r' ? to - 2 : to - 1;
  }

  private boolean isBlank(int from, int to) {
    for (int i = from; i < to; i++) {
      if (bytes[i] != ' ' && bytes[i] != '\t' && bytes[i] != '\r' && bytes[i] != '\n') {
        return false;
      }
    }
    return true;
  }

  /** A boundary that no part holds. The fall-back is random, so no sender can make us search. */
  static String boundaryFor(List<Body> parts) {
    for (Body part : parts) {
      if (part.holds(USUAL_BOUNDARY)) {
        return UUID.randomUUID().toString();
      }
    }
    return USUAL_BOUNDARY;
  }

  static byte[] write(List<Body> parts, String boundary) {
    ByteArrayOutputStream out = new ByteArrayOutputStream(2048);
    String lineBreak = "";
    for (Body part : parts) {
      StringBuilder head = new StringBuilder(lineBreak).append("--").append(boundary);
      for (Field field : part.fields()) {
        head.append("\r\n").append(field.name()).append(": ").append(field.value());
      }
      out.writeBytes(head.append("\r\n\r\n").toString().getBytes(UTF_8));
      out.writeBytes(part.bytes());
      lineBreak = "\r\n";
    }
    out.writeBytes(("\r\n--" + boundary + "--\r\n").getBytes(UTF_8));
    return out.toByteArray();
  }
}
