package dev.mayday.service;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.net.InetSocketAddress;
import java.time.Instant;
import java.util.Arrays;
import java.util.HexFormat;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;

class HepPacketTest {
  private static final Instant TIME = Instant.ofEpochSecond(0x4e4982cb, 120_000_000);

  @Example
  void aPacketIsTheChunksOfHep3() {
    assertThat(HexFormat.of().formatHex(packet("10.0.0.1", "10.0.0.2", 1, 2).encode()))
        .isEqualTo(
            "48455033"
                + "007c"
                + "00000001000702"
                + "00000002000711"
                + "00000003000a0a000001"
                + "00000004000a0a000002"
                + "00000007000813c4"
                + "000000080008ea60"
                + "00000009000a4e4982cb"
                + "0000000a000a0001d4c0"
                + "0000000b000701"
                + "0000000c000a00000000"
                + "0000001300096c7266"
                + "00000011000e63616c6c2d69643f"
                + "0000000f00087878");
  }

  @Example
  void everyFieldIsReadBackWhicheverFamiliesTheAddressesHave() {
    for (String from : new String[] {"10.0.0.1", "2001:db8::1"}) {
      for (String to : new String[] {"10.0.0.2", "2001:db8::2"}) {
        HepPacket packet = packet(from, to, 8, 100);
        assertThat(HepPacket.decode(packet.encode()))
            .usingRecursiveComparison()
            .withEqualsForType(InetSocketAddress::equals, InetSocketAddress.class)
            .isEqualTo(packet);
      }
    }
  }

  @Example
  void aPayloadIsCutToWhatADatagramHolds() {
    byte[] bytes = packet("10.0.0.1", "10.0.0.2", 1, 1 << 20).encode();

    assertThat(bytes).hasSize(65_507);
    assertThat(HepPacket.decode(bytes).payload().length).isGreaterThan(65_000);
  }

  @Example
  void aPacketThatIsCutAnywhereIsRefused() {
    byte[] whole = packet("10.0.0.1", "10.0.0.2", 1, 2).encode();
    for (int length = 0; length < whole.length; length++) {
      byte[] cut = Arrays.copyOf(whole, length);
      assertThatIllegalArgumentException().isThrownBy(() -> HepPacket.decode(cut));
    }
  }

  @Property(seed = "1")
  void aDamagedPacketIsReadOrRefusedAndNothingElse(
      @ForAll @IntRange(max = 120) int at, @ForAll byte value) {
    byte[] bytes = packet("10.0.0.1", "10.0.0.2", 1, 2).encode();
    bytes[at] = value;

    assertThat(catchThrowable(() -> HepPacket.decode(bytes)))
        .matches(thrown -> thrown == null || thrown instanceof IllegalArgumentException);
  }

  private static HepPacket packet(String from, String to, int oneIn, int size) {
    return new HepPacket(
        new InetSocketAddress(from, 5060),
        new InetSocketAddress(to, 60_000),
        HepPacket.UDP,
        TIME,
        HepPacket.SIP,
        "lrf",
        "call-id?",
        oneIn,
        "x".repeat(size).getBytes(UTF_8));
  }
}
