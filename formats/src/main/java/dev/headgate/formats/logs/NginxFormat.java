package dev.headgate.formats.logs;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Lines in the shape of an nginx {@code log_format}. Each value runs up to the text that follows it
 * in the format, so a line is read in one pass.
 */
public final class NginxFormat implements LineFormat {
  private static final Pattern VARIABLE = Pattern.compile("\\$\\{?(\\w+)(?:(?<=\\{\\w{1,99})\\})?");
  private static final Pattern QUOTED =
      Pattern.compile("'((?:[^'\\\\]|\\\\.)*+)'|\"((?:[^\"\\\\]|\\\\.)*+)\"|#.*");
  private static final Pattern DIRECTIVE = Pattern.compile("^(log_format\\s|'|escape=)");

  /** A variable and the text after it. */
  private record Step(NginxVariable variable, String text) {}

  private final String opening;
  private final List<Step> steps = new ArrayList<>();
  private final boolean timedInMillis;

  /** The steps that a line must get through; it may be cut short after them. */
  private int essentialSteps;

  /**
   * Takes the format alone, or the whole directive as it stands in nginx.conf.
   *
   * @throws IllegalArgumentException if lines in this format could not be replayed
   */
  public static NginxFormat parse(String written) {
    String text = new String(written.strip().getBytes(UTF_8), ISO_8859_1);
    if (DIRECTIVE.matcher(text).find()) {
      text =
          QUOTED
              .matcher(text)
              .results()
              .map(piece -> piece.group(1) != null ? piece.group(1) : piece.group(2))
              .filter(Objects::nonNull)
              .collect(Collectors.joining());
    }
    return new NginxFormat(
        Escapes.undo(text.replace("\\'", "'")).replace("$uri$is_args$args", "$request_uri"));
  }

  private NginxFormat(String format) {
    List<MatchResult> found = VARIABLE.matcher(format).results().toList();
    Set<String> names = found.stream().map(each -> each.group(1)).collect(Collectors.toSet());
    require(names, NginxVariable.CLIENTS, "the client: $remote_addr");
    require(names, NginxVariable.TIMES, "the time: $time_local, $time_iso8601 or $msec");
    require(names, NginxVariable.TARGETS, "the path: $request, $request_uri or $uri");
    timedInMillis = names.contains("msec");
    opening = format.substring(0, found.get(0).start());
    for (int i = 0; i < found.size(); i++) {
      boolean last = i == found.size() - 1;
      String text =
          format.substring(found.get(i).end(), last ? format.length() : found.get(i + 1).start());
      add(NginxVariable.named(found.get(i).group(1), names), text);
    }
  }

  private static void require(Set<String> names, Set<String> anyOf, String what) {
    if (Collections.disjoint(names, anyOf)) {
      throw new IllegalArgumentException(
          "the format lacks " + what + " (in a shell, put it in single quotes)");
    }
  }

  private void add(NginxVariable variable, String text) {
    Step previous = steps.isEmpty() ? null : steps.get(steps.size() - 1);
    if (previous != null && previous.text().isEmpty() && !endsAtSlash(previous.variable())) {
      if (!previous.variable().isIgnored() || !variable.isIgnored()) {
        throw new IllegalArgumentException(
            "nothing in the format shows where $%s ends and $%s begins"
                .formatted(previous.variable().name(), variable.name()));
      }
      steps.remove(steps.size() - 1);
    }
    steps.add(new Step(variable, text));
    if (Stream.of(NginxVariable.CLIENTS, NginxVariable.TIMES, NginxVariable.TARGETS)
        .anyMatch(names -> names.contains(variable.name()))) {
      essentialSteps = steps.size();
    }
  }

  private static boolean endsAtSlash(NginxVariable variable) {
    return NginxVariable.HOSTS.contains(variable.name());
  }

  @Override
  public boolean read(String line, Draft draft) throws UnreadableLineException {
    if (!line.startsWith(opening)) {
      throw new UnreadableLineException("it does not start as the log format does");
    }
    int at = opening.length();
    for (int i = 0; i < steps.size(); i++) {
      Step step = steps.get(i);
      int end =
          i == steps.size() - 1 && step.text().isEmpty() ? line.length() : end(line, at, step);
      if (end < 0) {
        if (i < essentialSteps) {
          throw new UnreadableLineException(
              "it does not fit the log format at $" + step.variable().name());
        }
        break;
      }
      boolean absent = end == at || (end == at + 1 && line.charAt(at) == '-');
      if (!absent && !step.variable().isIgnored()) {
        step.variable().set(Escapes.undo(line.substring(at, end)), draft);
      }
      at = end + step.text().length();
    }
    // nginx logs when a request ends.
    long took = Math.max(0, draft.durationMillis);
    draft.atMillis -= timedInMillis ? took : took / 1000 * 1000;
    return true;
  }

  private static int end(String line, int from, Step step) {
    if (step.text().isEmpty()) {
      return line.indexOf('/', from);
    }
    String name = step.variable().name();
    int searchFrom = name.equals("time_local") ? from + Timestamps.COMMON_LENGTH : from;
    int end = Escapes.indexOf(line, step.text(), searchFrom);
    if (end < 0 || !step.text().equals(" ")) {
      return end;
    }
    if (name.equals("request")) {
      int version = line.indexOf(" HTTP/", from);
      return version < 0 ? end : line.indexOf(' ', version + 1);
    }
    // Lists of addresses and of upstreams have spaces of their own.
    while (end > from && (line.charAt(end - 1) == ',' || line.startsWith(" : ", end))) {
      end = line.indexOf(' ', end + (line.charAt(end - 1) == ',' ? 1 : 3));
    }
    return end;
  }

  boolean hasBars() {
    return steps.stream().anyMatch(step -> step.text().contains("|"));
  }

  @Override
  public boolean records(Detail detail) {
    return steps.stream().anyMatch(step -> step.variable().details().contains(detail));
  }
}
