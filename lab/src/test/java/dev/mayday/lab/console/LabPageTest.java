package dev.mayday.lab.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.lab.TestLab;
import dev.mayday.testing.Await;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.Keys;
import org.openqa.selenium.interactions.Actions;

/** The page in a browser, on the whole default lab. */
class LabPageTest {
  @TempDir static Path folder;
  private static TestLab lab;
  private static Browser browser;

  @BeforeAll
  static void start() throws IOException {
    browser = new Browser(folder);
    lab =
        TestLab.in(folder.resolve("lab"))
            .set("console", "hold: 10m")
            .set("pcscf", "ecscf-timeout: 20s")
            .set("ecscf", "{lrf-timeout: 20s, psap-timeout: 20s}")
            .start();
  }

  @AfterAll
  static void stop() {
    if (browser != null) {
      browser.close();
    }
    if (lab != null) {
      lab.close();
    }
  }

  @BeforeEach
  void open() {
    browser.driver.manage().window().setSize(new Dimension(1500, 1000));
    browser.driver.get(lab.console().url());
    browser.sees("#map", "Old Town");
  }

  @AfterEach
  void noScriptFailed() {
    browser.driver.get("about:blank");
    assertThat(browser.errors()).isEmpty();
  }

  @Test
  void aClickOnTheMapCallsFromThereAndTheLadderShowsWhy() throws IOException {
    new Actions(browser.driver)
        .moveToElement(browser.findByText(".area-label", "Northgate"))
        .click()
        .perform();
    browser.sees("#calls", "sos → Northgate", "Live");
    browser.click("#close");
    browser.click(".call");
    browser.sees("#parties", "Phone", "P-CSCF", "E-CSCF", "LRF", "PSAP");
    browser.sees("#rungs", "300 Multiple Choices", "INVITE northgate", "180 Ringing", "200 OK");
    browser.sees("#reasons", "Northgate");
    browser.sees("#message", "INVITE urn:service:sos SIP/2.0", "<gml:pos>");
    assertThat(browser.count("#map .caller")).isOne();
    browser.click(".rung[aria-label*='from P-CSCF to E-CSCF']");
    browser.sees("#changes .overview", "Added", "P-Charging-Vector");
    browser.sees("#charts", "9,99");

    browser.click("#hang-up");
    browser.sees("#title", "Ended");
    browser.click("#pcap");
    Await.until("the pcap is saved", () -> !pcaps().isEmpty());
    assertThat(
            PcapTest.dissect(
                folder,
                Files.readAllBytes(pcaps().get(0)),
                "-dudp.port==1-65535,sip",
                "-dtcp.port==1-65535,sip"))
        .hasSizeGreaterThan(15)
        .allMatch(frame -> frame.matches("raw:ip:(udp|tcp):sip\\S* (INVITE|ACK|BYE|\\d{3})"));
  }

  private static List<Path> pcaps() throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.filter(file -> file.toString().matches(".*call-.*\\.pcap")).toList();
    }
  }

  @Test
  void aRoamingCallerIsFollowedThroughTheRedirection() {
    browser.find("#caller").sendKeys("Roaming");
    browser.click("#map");
    browser.sees("#dial-status", "After a 380", "Answered");
    browser.sees("#facts", "rita@abroad.test", "200 OK");
    browser.click("#all");
    browser.find("#search").sendKeys("rita");
    browser.sees("#calls", "380", "REGISTER");
  }

  @Test
  void aBusyPsapIsPassedOver() {
    browser.click("#psaps-tab");
    browser.click("input[name=harbour][value=busy]");
    browser.sees("#psap-count", "1 switched");
    new Actions(browser.driver)
        .moveToElement(browser.findByText(".area-label", "Harbour"))
        .click()
        .perform();
    browser.sees("#rungs", "INVITE harbour", "486 Busy Here", "INVITE default", "200 OK");
    browser.sees("#title", "sos → default");
    browser.click("input[name=harbour][value=answer]");
  }

  @Test
  void theKeyboardAloneCallsInANarrowWindow() {
    browser.driver.manage().window().setSize(new Dimension(500, 800));
    browser.press(Keys.TAB, "sos.fire", Keys.TAB, Keys.TAB, Keys.SPACE, "m", Keys.ENTER);
    browser.sees("#title", "sos.fire → ");
    browser.press("l");
    browser.sees("#message", "Privacy:");
    browser.press(Keys.ARROW_DOWN);
    browser.sees(".rung:nth-child(2)[aria-current=true]:focus");
    assertThat(browser.driver.executeScript("return document.body.scrollWidth <= innerWidth"))
        .isEqualTo(true);
  }

  @Test
  void aTypedCellCallsAndAMistypedPlaceIsExplained() {
    browser.find("#from").sendKeys("95, 10", Keys.ENTER);
    browser.sees("#dial-status", "95");
    browser.find("#from").clear();
    browser.find("#from").sendKeys("0010100010000101", Keys.ENTER);
    browser.sees("#reasons", "0010100010000101");
  }
}
