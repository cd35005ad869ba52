package dev.headgate.cli.e2e;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.options.AriaRole;
import com.microsoft.playwright.options.BoundingBox;
import java.net.http.HttpRequest.BodyPublishers;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** An operator's day, in the order in which it happens. */
class DashboardIT extends DashboardCase {
  private static final String MARKUP = "<img src=x onerror=alert(1)><b>bot</b>";

  @Test
  void fromAnEmptyPolicyToALimitAndBack() throws Exception {
    run().awaitReady();
    signInWithTheForm();
    deployAPreset();
    seeARefusalArrive();
    makeARuleFromTheEvent();
    overrideTheLimit();
    lookTheClientUp();
    followTheFiguresToTheirEvents();
    rollBack();

    button("Sign out").click();
    see("Sign in to Headgate");
    assertThat(page.context().cookies()).isEmpty();
  }

  private void signInWithTheForm() {
    visit("/rules");
    field("Token").fill("a-guess");
    field("Token").press("Enter");
    see("the token is wrong");
    field("Token").fill(ADMIN_TOKEN);
    field("Your name").fill("Zoë 运维");
    button("Sign in").click();
    see("No rules yet");
    page.reload();
    see("No rules yet");
    assertThat(page.evaluate("JSON.stringify(localStorage)").toString())
        .doesNotContain(ADMIN_TOKEN);
  }

  private void deployAPreset() {
    link("New rule").click();
    page.getByText("Upload limit").click();
    field("Window").fill("1h");
    assertThat(region("In words"))
        .containsText(
            "path begins with /upload and method is POST: allow 5 an hour per client address");
    field("Method").selectOption("POST");
    field("URL").fill("/upload/a");
    button("Explain").click();
    assertThat(region("Try a request")).containsText("Upload limitMatches");
    button("Save to draft").click();
    see("1 undeployed change");
    assertThat(uploads(6)).containsOnly(200);

    deploy("slow the uploads");
    assertThat(region("Undeployed changes")).isHidden();
  }

  private void seeARefusalArrive() {
    link("Events").click();
    see("Live");
    see("No events");
    assertThat(uploads(6)).containsExactly(200, 200, 200, 200, 200, 429);
    assertThat(rows()).containsText(new String[] {MARKUP});

    button("Pause").click();
    uploads(1);
    see("Paused · 1 new event");
    assertThat(rows()).hasCount(1);
    button("Resume").click();
    assertThat(rows()).hasCount(2);
  }

  private void makeARuleFromTheEvent() {
    rows().first().getByRole(AriaRole.BUTTON).press("Enter");
    assertThat(dialog()).containsText(MARKUP);
    assertThat(page.locator("img[src=x], b")).hasCount(0);
    link("Create a rule").click();
    assertThat(field("Name")).hasValue("POST /upload/a");
    field("Name").fill(MARKUP);
    button("Save to draft").click();
    assertThat(row(MARKUP)).containsText("path is /upload/a and method is POST");
    deploy("from an event");
  }

  private void overrideTheLimit() {
    button("Override Upload limit").click();
    button("Override now").click();
    assertThat(region("Override")).containsText(Pattern.compile("log only.*m .*left"));
    assertThat(uploads(1)).containsExactly(200);
    button("End now").click();
    see("The override has ended");
    assertThat(uploads(1)).containsExactly(429);
  }

  private void lookTheClientUp() {
    link("Clients").click();
    link("127.0.0.1").click();
    assertThat(row("Upload limit")).containsText("5 of 5");
    row("Upload limit").getByText("Reset").click();
    assertThat(row("Upload limit")).containsText("0 of 5");

    button("Ban").click();
    button("Ban now").click();
    assertThat(region("Bans in force")).containsText("Everything");
    assertThat(status(proxyPort, "/")).isEqualTo(403);
    button("Lift").click();
    see("The ban is lifted");

    button("Allow for an hour").click();
    see("is allowed for an hour");
    assertThat(uploads(6)).containsOnly(200);
    button("End now").click();
    assertThat(region("Override")).isHidden();
    assertThat(uploads(6)).endsWith(200, 429);
  }

  private void followTheFiguresToTheirEvents() {
    link("Overview").click();
    assertThat(region("Cluster")).containsText("Healthy");
    assertThat(region("Totals")).containsText("Rate limited4");
    BoundingBox plot = page.locator(".u-over").boundingBox();
    page.mouse().move(plot.x + plot.width / 2, plot.y + 50);
    page.mouse().down();
    page.mouse().move(plot.x + plot.width - 1, plot.y + 50);
    page.mouse().up();
    assertThat(button("Custom")).hasAttribute("aria-pressed", "true");

    region("Totals").getByText("Rate limited").click();
    button("Remove filter: Outcome is Rate limited").waitFor();
    page.reload();
    assertThat(page).hasURL(Pattern.compile("/events\\?start=.*&event_type=rate_limited"));
    assertThat(rows()).hasCount(4);
    assertThat(page.waitForDownload(button("Export")::click).path())
        .content()
        .contains("Upload limit");
  }

  private void rollBack() {
    link("History").click();
    assertThat(row("slow the uploads")).containsText("Zoë 运维");
    rows().last().getByText("Roll back").click();
    assertThat(dialog()).containsText(Pattern.compile("Removed\\s*Upload limit"));
    field("Note").press("Enter");
    see("Enforcing");
    button("Done").click();
    assertThat(uploads(6)).containsOnly(200);
  }

  private List<Integer> uploads(int count) {
    var upload =
        request(proxyPort, "/upload/a").header("User-Agent", MARKUP).POST(BodyPublishers.noBody());
    return IntStream.range(0, count).mapToObj(i -> send(upload).join().statusCode()).toList();
  }
}
