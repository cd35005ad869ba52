package dev.headgate.cli.e2e;

import com.microsoft.playwright.Browser;
import com.microsoft.playwright.BrowserType;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.Playwright;
import dev.headgate.testkit.ExternalTool;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/**
 * The installed Chromium. Names under {@code .test} lead to loopback, and no other name resolves.
 */
final class Chromium implements AutoCloseable {
  private final Playwright playwright;
  private final Browser browser;

  Chromium() {
    Path program = ExternalTool.require("chromium");
    playwright =
        Playwright.create(
            new Playwright.CreateOptions().setEnv(Map.of("PLAYWRIGHT_SKIP_BROWSER_DOWNLOAD", "1")));
    browser =
        playwright
            .chromium()
            .launch(
                new BrowserType.LaunchOptions()
                    .setExecutablePath(program)
                    .setArgs(
                        List.of(
                            "--no-proxy-server",
                            "--host-resolver-rules=MAP *.test 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")));
  }

  /** A page with cookies of its own. */
  Page newPage() {
    Page page = browser.newPage();
    page.setDefaultTimeout((double) Headgate.PATIENCE.toMillis());
    return page;
  }

  @Override
  public void close() {
    playwright.close();
  }
}
