package dev.headgate.formats;

import dev.headgate.engine.document.Problem;
import dev.headgate.formats.Finding.Kind;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/** Gathers what an import or an export has to say, each thing once. */
public final class Report {
  private static final int MAX_NAMES_SHOWN = 12;

  private final Set<Finding> findings = new LinkedHashSet<>();
  private final Map<String, Integer> passedOver = new LinkedHashMap<>();
  private final String file;

  /** The summary of what was passed over is given for this file. */
  public Report(String file) {
    this.file = file;
  }

  public void lost(Place place, String message) {
    add(Kind.LOST, place.problem(message));
  }

  public void unexported(Place place, String message) {
    add(Kind.NOT_EXPORTED, place.problem(message));
  }

  public void warn(Place place, String message) {
    add(Kind.WARNING, place.problem(message));
  }

  public void note(Place place, String message) {
    add(Kind.NOTE, place.problem(message));
  }

  public void add(Kind kind, Problem problem) {
    String oneLine = problem.message().replaceAll("\\p{Cc}", "?");
    findings.add(
        new Finding(kind, new Problem(problem.source(), problem.line(), problem.field(), oneLine)));
  }

  /** Counts a directive that has nothing to do with limiting. */
  public void passOver(String name) {
    passedOver.merge(name.matches("[\\w.-]{1,40}") ? name : "others", 1, Integer::sum);
  }

  /** Gravest first, and then in the order of the files. */
  public List<Finding> findings() {
    List<Finding> all = new ArrayList<>(findings);
    all.sort(
        Comparator.comparing(Finding::kind)
            .thenComparing(finding -> finding.problem().source())
            .thenComparingInt(finding -> finding.problem().line()));
    if (!passedOver.isEmpty()) {
      all.add(new Finding(Kind.NOTE, new Place(file, 0).problem(summary())));
    }
    return List.copyOf(all);
  }

  private String summary() {
    int count = passedOver.values().stream().mapToInt(Integer::intValue).sum();
    String names =
        passedOver.entrySet().stream()
            .sorted(Map.Entry.<String, Integer>comparingByValue().reversed())
            .limit(MAX_NAMES_SHOWN)
            .map(Map.Entry::getKey)
            .collect(Collectors.joining(", "));
    return "passed over %d %s no limit: %s%s"
        .formatted(
            count,
            count == 1 ? "directive that sets" : "directives that set",
            names,
            passedOver.size() > MAX_NAMES_SHOWN ? ", ..." : "");
  }
}
