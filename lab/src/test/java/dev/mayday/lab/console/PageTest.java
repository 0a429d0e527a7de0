package dev.mayday.lab.console;

import static org.assertj.core.api.Assertions.assertThat;

import dev.mayday.testing.Await;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

class PageTest {
  private static final String MARKUP = "<img id=injected src=x onerror=alert(1)>";

  @TempDir static Path folder;
  private static Browser browser;

  @BeforeAll
  static void open() throws IOException {
    browser = new Browser(folder);
  }

  @AfterEach
  void noScriptFailed() {
    browser.driver.get("about:blank");
    assertThat(browser.errors()).isEmpty();
  }

  @AfterAll
  static void close() {
    if (browser != null) {
      browser.close();
    }
  }

  @Test
  void markupInACallersNameOrBodyShowsAsText() throws IOException {
    try (LoneConsole lone = new LoneConsole("", "")) {
      Script script = new Script("<b>one");
      script.from = "\"" + MARKUP + "\" <sip:a@lab.test>";
      script.body = "help " + MARKUP;
      script.wholeCall().log(MARKUP, MARKUP);
      lone.capture(script);
      browser.driver.get(lone.console.url());
      browser.sees("#calls", MARKUP);
      browser.click(".call");
      browser.sees("#facts", MARKUP, "<b>one");
      browser.sees("#reasons", MARKUP);
      browser.sees("#message", "help " + MARKUP);
      browser.press("l", Keys.ARROW_DOWN, Keys.ARROW_DOWN);
      browser.sees("#changes", "help " + MARKUP, "Removed P-Asserted-Identity");
      assertThat(browser.count("#injected")).isZero();
    }
  }

  @Test
  void itAsksForTheTokenAndExplainsWhatIsEmptyOrDown() {
    try (LoneConsole lone = new LoneConsole("secret", "")) {
      browser.driver.get(lone.console.url());
      browser.sees("#unlock", "needs its token");
      browser.press("wrong", Keys.ENTER);
      browser.sees("#unlock", "refused");
      browser.press("secret", Keys.ENTER);
      browser.sees("#welcome", "Nothing captured yet", "127.0.0.1:" + lone.hep);
      browser.sees("#charts", "The P-CSCF's metrics cannot be read", "name no LRF");
      browser.sees("#map-note", "name the LRF's settings file");
      browser.press("/", "nobody");
      browser.sees("#calls-note", "No call matches");
      browser.click("#psaps-tab");
      browser.sees("#psaps-note", "does not answer");
      Await.result(lone.console.close());
      browser.sees("#offline", "The console does not answer");
    }
  }

  @Test
  void itSaysWhenCallsAreSampledAway() throws IOException {
    try (LoneConsole lone = new LoneConsole("", "calls-per-second: 1")) {
      for (int i = 0; i < 20; i++) {
        Script script = new Script("call-" + i);
        script.request(Script.PHONE, Script.ACCESS, null, "INVITE tel:112");
        lone.capture(script);
      }
      browser.driver.get(lone.console.url() + "/#call=gone");
      browser.sees("#sampling", "sampled away under load");
      browser.sees("#welcome", "This call is not in the capture");
    }
  }
}
