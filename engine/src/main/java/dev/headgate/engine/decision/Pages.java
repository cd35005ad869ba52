package dev.headgate.engine.decision;

import dev.headgate.engine.challenge.ChallengeForm;

/** The pages that a browser gets in place of the site. They load nothing from anywhere. */
public final class Pages {
  public static final String CONTENT_TYPE = "text/html; charset=utf-8";

  private static final String HEAD =
      """
      <!doctype html>
      <html lang="en">
      <meta charset="utf-8">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <meta name="robots" content="noindex">
      <style>
      :root { color-scheme: light dark; font: 1.05rem/1.55 system-ui, sans-serif }
      main { max-width: 32rem; margin: 18vh auto 0; padding: 0 1.25rem }
      h1 { font-size: 1.6rem; margin-bottom: .5rem }
      small { opacity: .65 }
      </style>
      """;

  private Pages() {}

  /** A heading, a paragraph, and the id to quote to the site's operator. All three are text. */
  public static String notice(String title, String detail, String requestId) {
    return HEAD
        + "<title>"
        + escape(title)
        + "</title>\n<main>\n<h1>"
        + escape(title)
        + "</h1>\n<p id=\"detail\">"
        + escape(detail)
        + "</p>\n<p><small>Request "
        + escape(requestId)
        + "</small></p>\n</main>\n";
  }

  static String challenge(String detail, String requestId, ChallengeForm form) {
    return notice("Checking your browser", detail, requestId)
        + "<noscript><main><p>Please switch JavaScript on to go on.</p></main></noscript>\n"
        + form.scriptElement(Pages::escape);
  }

  /** Makes text safe between tags and in a quoted attribute. */
  public static String escape(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace("\"", "&quot;")
        .replace("'", "&#39;");
  }
}
