package dev.headgate.engine.ruleset;

import dev.headgate.engine.document.Durations;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.ruleset.Syntax.Invocation;
import dev.headgate.engine.template.Template;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads one condition or action. After a fault it gives nothing, or a stand-in that never runs. */
final class OperationReader {
  static final List<String> CONDITIONS =
      List.of(
          "match",
          "match-regex",
          "limit-break",
          "limit-check",
          "flag-check",
          "tag-check",
          "match-subrequest",
          "true",
          "false",
          "any",
          "all");
  static final List<String> ACTIONS =
      List.of(
          "reject",
          "accept",
          "proxy-pass",
          "proxy-set-header",
          "limit-increment",
          "flag",
          "limit-reset",
          "flag-reset",
          "tag",
          "tag-reset",
          "subrequest",
          "wait");

  private static final Pattern DELIMITED = Pattern.compile("(?s)/(.*)/(i?)");
  private static final Duration LONGEST_WAIT = Duration.ofMinutes(10);

  private final Templates templates;
  private final LimiterReader limiters;
  private final CallReader calls;

  OperationReader(Templates templates, LimiterReader limiters) {
    this.templates = templates;
    this.limiters = limiters;
    this.calls = new CallReader(templates);
  }

  /** Takes the rule's own {@code key}, which may be absent. */
  Optional<? extends Operation> read(Invocation invocation, Field ruleKey) {
    Field argument = invocation.argument();
    return switch (invocation.name()) {
      case "true", "false" ->
          Optional.of(new Conditions.Constant(invocation.name().equals("true")));
      case "match" -> equal(argument);
      case "match-regex" -> search(argument);
      case "tag-check" -> Optional.of(new Conditions.HasTag(tag(argument)));
      case "limit-break" -> count(Count.Use.LIMIT, true, argument, ruleKey);
      case "limit-check" -> count(Count.Use.LIMIT, false, argument, ruleKey);
      case "flag-check" -> count(Count.Use.FLAG, false, argument, ruleKey);
      case "limit-increment", "flag" -> count(Count.Use.INCREMENT, true, argument, ruleKey);
      case "limit-reset", "flag-reset" -> count(Count.Use.RESET, false, argument, ruleKey);
      case "match-subrequest" -> calls.matched(argument);
      case "subrequest" -> calls.sent(argument);
      case "accept" -> accept(argument);
      case "reject" -> Optional.of(reject(argument));
      case "proxy-pass" -> proxyPass(argument);
      case "proxy-set-header" ->
          Optional.of(
              new Actions.SetHeaders(
                  calls.headersToSet(argument.required("write header names with their values"))));
      case "tag", "tag-reset" ->
          Optional.of(new Actions.Tag(tag(argument), invocation.name().equals("tag")));
      case "wait" ->
          argument
              .required("write milliseconds")
              .as(OperationReader::waitMillis)
              .map(Actions.Wait::new);
      default -> throw new IllegalStateException("not an operation: " + invocation.name());
    };
  }

  private Optional<Operation> equal(Field texts) {
    if (!texts.node().isArray() || texts.node().size() < 2) {
      texts.report("must be a list of two or more strings, such as [\"$host\", \"example.com\"]");
      return Optional.empty();
    }
    return Optional.of(new Conditions.Equal(texts.items().stream().map(templates::text).toList()));
  }

  private Optional<Operation> search(Field pair) {
    if (!pair.node().isArray() || pair.node().size() != 2) {
      pair.report("must be a string and a regular expression, such as [\"$uri\", \"/^.api/\"]");
      return Optional.empty();
    }
    Template subject = templates.text(pair.items().get(0));
    Field expression = pair.items().get(1);
    String written = expression.required("write a regular expression").text().orElse("");
    Matcher delimited = DELIMITED.matcher(written);
    boolean slashes = delimited.matches();
    Template source = templates.text(expression, slashes ? delimited.group(1) : written);
    return expression.as(
        text -> Conditions.Search.of(subject, source, slashes && !delimited.group(2).isEmpty()));
  }

  private Template tag(Field name) {
    return templates.text(name.required("write the tag's name"));
  }

  private Optional<Operation> count(
      Count.Use use, boolean increments, Field argument, Field ruleKey) {
    Field name =
        argument.node().isObject()
            ? argument.withOnly("name", "key", "increment").get("name")
            : argument;
    Template key = templates.key(argument.get("key").isPresent() ? argument.get("key") : ruleKey);
    long increment = argument.get("increment").whole(0, 1_000_000_000).orElse(increments ? 1L : 0L);
    if (!increments && increment > 0) {
      argument
          .get("increment")
          .report("has no effect here; only #limit-break, #limit-increment and #flag count");
    }
    return limiters
        .find(name.required("write the name of a limit"))
        .map(limiter -> new Count(use, limiter, key, increment));
  }

  private static Optional<Operation> accept(Field argument) {
    if (!argument.node().isContainerNode() || !argument.node().isEmpty()) {
      argument.forbid("takes no arguments");
    }
    return Optional.of(new Actions.Accept());
  }

  private Operation reject(Field argument) {
    Field status =
        argument.node().isObject() ? argument.withOnly("status", "body").get("status") : argument;
    Field body = argument.get("body");
    return new Actions.Reject(
        status.integer(400, 599).orElse(403),
        body.node().isMissingNode() || body.node().isNull() ? null : templates.text(body));
  }

  private Optional<Operation> proxyPass(Field url) {
    Optional<Location> location = templates.location(url.required("write a URL"));
    if (location.isPresent() && location.get().server() == null) {
      url.report("needs a server; write a URL like http://127.0.0.1:3000/path");
    }
    return location.map(Actions.ProxyPass::new);
  }

  private static long waitMillis(String text) {
    Duration wait = Durations.parse(text.matches("[\\d.]+") ? text + "ms" : text);
    if (wait.compareTo(LONGEST_WAIT) > 0) {
      throw new IllegalArgumentException(
          "must be " + Durations.format(LONGEST_WAIT) + " at most; a number is milliseconds");
    }
    return wait.toMillis();
  }
}
