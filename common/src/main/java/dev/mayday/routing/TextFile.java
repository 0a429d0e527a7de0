package dev.mayday.routing;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringWriter;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;

/** Opens a data file as text, however it was saved: gzip, a byte-order mark, UTF-16 or UTF-32. */
public final class TextFile {
  private static final int BUFFER = 1 << 16;

  interface Reading {
    void from(BufferedReader text) throws IOException;
  }

  private TextFile() {}

  /** The whole of a small file. */
  public static String read(Path file) {
    StringWriter whole = new StringWriter();
    read(file, text -> text.transferTo(whole));
    return whole.toString();
  }

  static void read(Path file, Reading reading) {
    try (InputStream stored = new BufferedInputStream(Files.newInputStream(file), BUFFER);
        InputStream bytes = unzipped(stored)) {
      Charset charset = charset(file, firstFour(bytes));
      BufferedReader text = new BufferedReader(new InputStreamReader(bytes, charset), BUFFER);
      do {
        text.mark(1);
      } while (text.read() == '\uFEFF');
      text.reset();
      reading.from(text);
    } catch (NoSuchFileException e) {
      throw new DataFileException(file, 0, "there is no such file");
    } catch (AccessDeniedException e) {
      throw new DataFileException(file, 0, "permission to read it is denied");
    } catch (EOFException e) {
      throw new DataFileException(file, 0, "the gzip file is cut short");
    } catch (IOException e) {
      throw new DataFileException(file, 0, "it cannot be read: " + e.getMessage());
    }
  }

  /**
   * Refuses a value with bytes that were not UTF-8. Which code page they are in cannot be known,
   * and it matters only in a value that is used.
   */
  static String requireDecoded(String value, Path file, long line) {
    if (value.indexOf('\uFFFD') >= 0) {
      throw new DataFileException(
          file, line, "\"" + value + "\" is in another encoding; save the file as UTF-8");
    }
    return value;
  }

  private static InputStream unzipped(InputStream stored) throws IOException {
    return firstFour(stored) >>> 16 == 0x1F8B
        ? new BufferedInputStream(new GZIPInputStream(stored, BUFFER), BUFFER)
        : stored;
  }

  private static int firstFour(InputStream bytes) throws IOException {
    bytes.mark(4);
    byte[] first = bytes.readNBytes(4);
    bytes.reset();
    return first.length < 4 ? -1 : ByteBuffer.wrap(Arrays.copyOf(first, 4)).getInt();
  }

  /** With no mark, the zero bytes of the first characters, which are ASCII, tell the encoding. */
  private static Charset charset(Path file, int first) {
    if (first == 0x504B0304 || first == 0xD0CF11E0) {
      throw new DataFileException(
          file, 0, "it is a workbook or a zip archive; save or unpack it as CSV or GeoJSON");
    }
    if (first == 0x0000270A || first == 0x53514C69) {
      throw new DataFileException(
          file, 0, "it is a shapefile or a GeoPackage; export it as GeoJSON in WGS 84");
    }
    if (first == 0xFFFE0000 || (first & 0x00FFFFFF) == 0) {
      return Charset.forName("UTF-32LE");
    }
    if (first >>> 16 == 0) {
      return Charset.forName("UTF-32BE");
    }
    if (first >>> 16 == 0xFFFE || (first & 0x00FF0000) == 0) {
      return UTF_16LE;
    }
    return first >>> 16 == 0xFEFF || first >>> 24 == 0 ? UTF_16BE : UTF_8;
  }
}
