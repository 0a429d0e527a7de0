package dev.mayday.location;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.mayday.location.CellId.Radio;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class HeadersTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=0010100010000101           | LTE  | 1   | 1   | 2 | 1     | 257
          3gpp-e-utran-tdd ; UTRAN-CELL-ID-3GPP = "310410ffff00000aB"    | LTE  | 310 | 410 | 3 | 65535 | 171
          3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=001010000010000101         | LTE  | 1   | 1   | 2 | 1     | 257
          3GPP-NR-FDD;utran-cell-id-3gpp=23201000002FFFFFFFFF            | NR   | 232 | 1   | 2 | 2     | 68719476735
          3GPP-NR;utran-cell-id-3gpp=310260000002000000003               | NR   | 310 | 260 | 3 | 2     | 3
          3GPP-NR-TDD;utran-cell-id-3gpp=99901000002000000003000000000AB | NR   | 999 | 1   | 2 | 2     | 3
          3GPP-UTRAN-FDD;utran-cell-id-3gpp=2320100020000003             | UMTS | 232 | 1   | 2 | 2     | 3
          3GPP-GERAN;cgi-3gpp=23201000A000B                              | GSM  | 232 | 1   | 2 | 10    | 11
          """)
  void aCellIsReadByItsRadiosLayout(
      String value, Radio radio, int mcc, int mnc, int digits, int area, long cell) {
    CellId id = new CellId(radio, mcc, mnc, digits, area, cell);
    assertThat(AccessNetwork.parse(value).cell()).isEqualTo(id);
    assertThat(AccessNetwork.parse(id.toAccessNetworkInfo()).cell()).isEqualTo(id);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "00101",
        "0010100010000G01",
        "A010100010000101",
        "-010100010000101",
        "0010100010000101000000000"
      })
  void aMalformedCellIsNoCell(String id) {
    assertThat(AccessNetwork.parse("3GPP-E-UTRAN-FDD;utran-cell-id-3gpp=" + id).cell()).isNull();
    assertThatThrownBy(() -> CellId.parse(id)).hasMessageContaining("is not a cell identity");
  }

  @Test
  void whatTheNetworkProvidedComesFirst() {
    List<AccessNetwork> networks =
        AccessNetwork.parse(
            List.of(
                "IEEE-802.11n;i-wlan-node-id=ffeeddccbbaa",
                "ADSL;dsl-location=\"line;7\";network-provided"));
    assertThat(networks)
        .extracting(AccessNetwork::accessPoint)
        .containsExactly("line;7", "ffeeddccbbaa");
  }

  @Test
  void geolocationGivesItsUrisInOrderWhateverTheirParameters() {
    List<String> values =
        List.of(
            "<cid:a%40b>;inserted-by=\"<x>\"",
            "<http://lis.test/a;b>;routing-allowed=no", "cid:bare;inserted-by=\"<x>\"", "<>");
    assertThat(Geolocation.uris(values))
        .containsExactly("cid:a%40b", "http://lis.test/a;b", "cid:bare");
  }
}
