package dev.mayday.lab;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.mayday.lab.console.Console;
import dev.mayday.lab.phone.Phone;
import dev.mayday.lab.phone.PhoneSettings;
import dev.mayday.location.Position;
import dev.mayday.service.Service;
import dev.mayday.sip.message.HostPort;
import dev.mayday.testing.Await;
import dev.mayday.testing.Http;
import dev.mayday.testing.Ports;
import dev.mayday.testing.TestData;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetSocketAddress;
import java.net.URLEncoder;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The default lab, deploy/lab, in this process and on free ports.
 *
 * <pre>{@code
 * try (TestLab lab = TestLab.in(folder).set("lrf", "convey: value").without("console").start()) {
 *   Call call = lab.phone().call(Dialling.of("112").at(TestLab.OLD_TOWN));
 * }
 * }</pre>
 */
public final class TestLab implements AutoCloseable {
  public static final Position OLD_TOWN = new Position(35.5, 18.5);
  public static final Position HARBOUR = new Position(35.488, 18.533);
  public static final Position AIRPORT = new Position(35.527, 18.557);
  public static final Position GULL_ISLAND = new Position(35.446, 18.595);

  private static final Pattern ADDRESS =
      Pattern.compile("\\$\\{MAYDAY_(\\w+):-127\\.0\\.0\\.1:\\d+}");
  private static final Pattern OTHER_VARIABLE = Pattern.compile("\\$\\{\\w+:-([^}]*)}");
  private static final YAMLMapper YAML = new YAMLMapper();

  private final Path folder;
  private final Map<String, HostPort> addresses = new HashMap<>();
  private final List<Map.Entry<String, String>> changes = new ArrayList<>();
  private final List<String> absent = new ArrayList<>();
  private final List<Phone> phones = new ArrayList<>();
  private String host = "127.0.0.1";
  private Lab lab;

  private TestLab(Path folder) {
    this.folder = folder;
  }

  /** A lab whose files will be written to this folder. */
  public static TestLab in(Path folder) {
    return new TestLab(folder);
  }

  /** Another loopback address, such as ::1. Call it first. */
  public TestLab on(String other) {
    host = other;
    return this;
  }

  /** Merges YAML into one part's settings: sections key by key, and null removes a key. */
  public TestLab set(String part, String yaml) {
    changes.add(Map.entry(part, yaml));
    return this;
  }

  /** The same for every part that speaks SIP. */
  public TestLab setAll(String yaml) {
    Lab.ROLES.forEach(role -> set(role.name(), yaml));
    return this;
  }

  /** Time-outs that no hop reaches on a busy machine, for tests that are not about them. */
  public TestLab patient() {
    return set("pcscf", "ecscf-timeout: 25s")
        .set("ecscf", "{lrf-timeout: 20s, psap-timeout: 20s}")
        .set("lrf", "location-timeout: 15s");
  }

  /** Leaves parts out. Their addresses stay free for a scripted peer or a child process. */
  public TestLab without(String... parts) {
    absent.addAll(List.of(parts));
    return absent.contains(Lab.CONSOLE) ? setAll("capture: null") : this;
  }

  /** Writes the files, with every address filled in, and starts nothing. */
  public Path write() {
    try (Stream<Path> files = Files.list(TestData.project("deploy/lab"))) {
      Files.createDirectories(folder);
      for (Path file : files.toList()) {
        String name = file.getFileName().toString();
        String part = name.replace(".yaml", "");
        if (!absent.contains(part)) {
          String text = Files.readString(file);
          Files.writeString(folder.resolve(name), part.equals(name) ? text : settings(part, text));
        }
      }
      return folder;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  private String settings(String part, String text) throws IOException {
    // An IPv6 address would begin a YAML list, so addresses are filled in after parsing.
    String plain = ADDRESS.matcher(text).replaceAll("ADDRESS_$1_END");
    JsonNode tree = YAML.readTree(OTHER_VARIABLE.matcher(plain).replaceAll("$1"));
    for (Map.Entry<String, String> change : changes) {
      if (change.getKey().equals(part)) {
        merge((ObjectNode) tree, YAML.readTree(change.getValue()));
      }
    }
    return Pattern.compile("ADDRESS_(\\w+)_END")
        .matcher(YAML.writeValueAsString(tree))
        .replaceAll(name -> Matcher.quoteReplacement(address(name.group(1)).toString()));
  }

  private static void merge(ObjectNode into, JsonNode change) {
    for (Map.Entry<String, JsonNode> key : change.properties()) {
      if (key.getValue().isNull()) {
        into.remove(key.getKey());
      } else if (key.getValue().isObject() && into.get(key.getKey()) instanceof ObjectNode old) {
        merge(old, key.getValue());
      } else {
        into.set(key.getKey(), key.getValue());
      }
    }
  }

  public TestLab start() {
    lab = Lab.start(write());
    return this;
  }

  public Path folder() {
    return folder;
  }

  /** By its variable's name less MAYDAY_, such as PSAP_SIP. It is known before the start. */
  public HostPort address(String name) {
    return addresses.computeIfAbsent(name, unused -> new HostPort(host, Ports.free()));
  }

  public InetSocketAddress socket(String name) {
    return new InetSocketAddress(host, address(name).port());
  }

  /** Where phones call. */
  public HostPort access() {
    return address("ACCESS_SIP");
  }

  /** The base URL of pcscf, ecscf, lrf, psap, home or console. */
  public String http(String part) {
    return "http://" + address(part.toUpperCase(Locale.ROOT) + "_HTTP");
  }

  public Service service(String part) {
    return lab.services().get(part);
  }

  public Console console() {
    return lab.console();
  }

  public Vertx vertx() {
    return lab.vertx();
  }

  /** A new phone on UDP, which is closed with the lab. */
  public Phone phone() {
    return phone(PhoneSettings.of(access()));
  }

  public Phone phone(PhoneSettings settings) {
    Phone phone = Await.result(Phone.start(vertx(), settings));
    phones.add(phone);
    return phone;
  }

  /** The URI of a simulated PSAP. */
  public String psap(String name) {
    return "sip:" + name + "@" + address("PSAP_SIP");
  }

  /** Makes a PSAP answer, busy, silent, slow or decline. */
  public void behave(String psap, String behaviour) {
    String body = JsonObject.of("behaviour", behaviour).encode();
    HttpResponse<String> response = Http.send("PUT", http("psap") + "/psaps/" + psap, body);
    if (response.statusCode() != 200) {
      throw new AssertionError(response.body());
    }
  }

  /** The URL of a call at the PSAP simulator. */
  public String urlAtPsap(String callId) {
    return http("psap") + "/calls/" + URLEncoder.encode(callId, StandardCharsets.UTF_8);
  }

  /** What the PSAP simulator knows of a call by now; empty if it has not seen it. */
  public JsonObject atPsap(String callId) {
    HttpResponse<String> response = Http.get(urlAtPsap(callId));
    return response.statusCode() == 200 ? new JsonObject(response.body()) : new JsonObject();
  }

  /** Waits until the PSAP simulator's latest location of a call is this, and gives how it came. */
  public String awaitLocation(String callId, Position place) {
    Await.until(
        "the PSAP has the caller at " + place,
        () -> {
          JsonObject seen = atPsap(callId).getJsonObject("location");
          return place.equals(
              new Position(seen.getDouble("latitude"), seen.getDouble("longitude")));
        });
    return atPsap(callId).getJsonObject("location").getString("by");
  }

  public double metric(String part, String name, String... labels) {
    return Http.metric(http(part), name, labels);
  }

  @Override
  public void close() {
    phones.forEach(phone -> Await.result(phone.close()));
    if (lab != null) {
      lab.close();
    }
  }
}
