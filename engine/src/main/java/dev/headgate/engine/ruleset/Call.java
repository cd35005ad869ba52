package dev.headgate.engine.ruleset;

import dev.headgate.engine.template.Template;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * {@code #match-subrequest}, which waits for the answer, or {@code #subrequest}, which does not.
 *
 * @param expected null for the latter
 */
record Call(
    Location location,
    String method,
    boolean forwardsHeaders,
    Map<String, Template> headers,
    @Nullable Expected expected)
    implements Operation {
  /** What an answer must be. With no statuses, any will do. */
  record Expected(Set<Integer> statuses, Map<String, Template> headers, @Nullable Template body) {
    boolean isMetBy(Subrequest.Answer answer, Run run) {
      return (statuses.isEmpty() || statuses.contains(answer.status()))
          && headers.entrySet().stream()
              .allMatch(
                  header ->
                      String.join(", ", answer.headers().all(header.getKey()))
                          .equals(run.render(header.getValue())))
          && (body == null
              || (!answer.body().truncated() && answer.body().text().equals(run.render(body))));
    }
  }

  @Override
  public boolean isCondition() {
    return expected != null;
  }

  @Override
  public void start(Run run) {
    Map<String, String> set = new LinkedHashMap<>();

    headers.forEach((name, value) -> set.put(name, Escapes.headerValue(run.render(value))));
    Subrequest subrequest =
        new Subrequest(
            location.server(), method, location.target(run.request()), forwardsHeaders, set);
    if (expected == null) {
      run.surroundings().send(subrequest, run.request(), answer -> {});
      run.answer(true);
      return;
    }
    run.surroundings()
        .send(
            subrequest,
            run.request(),
            answer -> {
              run.note(answer.map(given -> "answered " + given.status()).orElse("not sent"));
              run.answer(answer.isPresent() && expected.isMetBy(answer.get(), run));
            });
  }
}
