package dev.mayday.service;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.sip.message.HostPort;
import dev.mayday.store.RedisSettings;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceSettingsTest {
  @Test
  void anEmptyFileListensOnLoopbackAndKeepsItsStateInMemory() {
    ServiceSettings settings = read("");

    assertThat(settings.sip().listeners())
        .extracting(listener -> HostPort.of(listener.listen()).toString())
        .containsExactly("127.0.0.1:5062", "127.0.0.1:5060");
    assertThat(settings.sip().t1()).hasMillis(500);
    assertThat(settings.http().advertise()).isEqualTo("http://127.0.0.1:9160");
    assertThat(settings.redis()).isNull();
    assertThat(settings.drain()).hasSeconds(30);
  }

  @ParameterizedTest
  @CsvSource({
    ",127.0.0.2,true",
    ",172.31.255.255,true",
    ",172.32.0.0,false",
    ",fd00::1,true",
    ",2001:db8::1,false",
    "[10.1.0.0/17],10.1.127.1,true",
    "[10.1.0.0/17],10.1.128.1,false",
    "[10.1.0.0/17],127.0.0.1,false",
    "192.0.2.1,192.0.2.1,true",
    "0.0.0.0/0,192.0.2.1,true",
    "[],127.0.0.1,false"
  })
  void theCoreTrustsItsRangesAndTheAccessSideAnyone(
      String trusted, InetAddress address, boolean expected) {
    var listeners = read("sip:\n  trusted: " + trusted).sip().listeners();

    assertThat(listeners.get(0).trusted().test(address)).isEqualTo(expected);
    assertThat(listeners.get(1).trusted().test(address)).isTrue();
  }

  @Test
  void theStoreIsAUrlOrKeys() {
    RedisSettings redis =
        read("store: {url: 'rediss-sentinel://a,b:1/main/2', password: 007, deadline: 50ms}")
            .redis();

    assertThat(redis.hosts()).containsExactly(new HostPort("a", 26_379), new HostPort("b", 1));
    assertThat(redis)
        .extracting("tls", "master", "database", "password", "deadline")
        .containsExactly(true, "main", 2, "007", Duration.ofMillis(50));
    assertThat(read("store: redis://:hidden@host").redis()).hasToString("host:6379");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          store: memroy                        | store: expected memory, redis://
          store: redis://:hidden@a,b           | several hosts need
          store: redis-sentinel://:hidden@a    | has the master's name
          store: redis://:hidden%@a            | must be written %25
          store: {url: redis://a, trust: x}    | store.trust: needs a URL that begins with rediss
          sip: {trusted: 10.0.0.0/33}          | sip.trusted: expected an IP address or a range
          sip: {advertise: 0.0.0.0:5060}       | sip.advertise: expected a host
          sip: {tls: {listen: 127.0.0.1:1}}    | sip.tls.certificate: needs a value
          {sip: {t1: 1s}, access: {t1: 2s}}    | access.t1: differs from sip.t1
          http: {advertise: lrf:9180}          | http.advertise: expected a URL
          network: a b                         | network: expected a domain name
          """)
  void aBadValueIsNamedButNoPasswordIsRepeated(String yaml, String message) {
    assertThatThrownBy(() -> read(yaml))
        .hasMessageContaining(message)
        .hasMessageNotContaining("hidden");
  }

  private static ServiceSettings read(String yaml) {
    Role.Ports ports = new Role.Ports(5062, 9160, 5060);
    return SettingsFile.parse(
        yaml, Path.of("a.yaml"), Map.of(), all -> ServiceSettings.read(all, ports));
  }
}
