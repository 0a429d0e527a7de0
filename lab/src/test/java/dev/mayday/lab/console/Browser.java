package dev.mayday.lab.console;

import dev.mayday.testing.Await;
import dev.mayday.testing.Ports;
import dev.mayday.testing.Tools;
import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.remote.RemoteWebDriver;

/** Headless Chromium from the PATH, which can reach nothing but loopback. */
public final class Browser implements AutoCloseable {
  public final RemoteWebDriver driver;
  private final ChromeDriverService service;

  public Browser(Path downloads) throws IOException {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Tools.find("chromium"))
            .setExperimentalOption(
                "prefs", Map.of("download.default_directory", downloads.toString()))
            .addArguments(
                "--headless",
                "--window-size=1500,1000",
                "--disable-gpu",
                "--disable-quic",
                "--disable-dev-shm-usage",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    service =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(new File(Tools.find("chromedriver")))
            .usingPort(Ports.free())
            .build();
    service.start();
    try {
      driver = new RemoteWebDriver(service.getUrl(), options, false);
    } catch (RuntimeException e) {
      service.stop();
      throw e;
    }
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  WebElement findByText(String selector, String text) {
    return driver.findElements(By.cssSelector(selector)).stream()
        .filter(one -> one.getText().contains(text))
        .findFirst()
        .orElseThrow();
  }

  public int count(String selector) {
    return driver.findElements(By.cssSelector(selector)).size();
  }

  /** The page redraws as a call goes on, so an element may be replaced under the pointer. */
  void click(String selector) {
    Await.until(
        selector + " can be clicked",
        () -> {
          find(selector).click();
          return true;
        });
  }

  void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  /** Waits until an element shows all these texts. */
  public void sees(String selector, String... texts) {
    try {
      Await.until(
          selector + " shows " + Arrays.toString(texts),
          () -> Arrays.stream(texts).allMatch(find(selector).getText()::contains));
    } catch (AssertionError e) {
      throw new AssertionError(e.getMessage() + " in:\n" + find("body").getText() + errors(), e);
    }
  }

  /** What scripts threw, and what the content security policy stopped. */
  public List<String> errors() {
    return driver.manage().logs().get("browser").getAll().stream()
        .map(LogEntry::getMessage)
        .filter(message -> !(message.contains("/api/") && message.contains("Failed to load")))
        .toList();
  }

  @Override
  public void close() {
    try {
      driver.quit();
    } finally {
      service.stop();
    }
  }
}
