package dev.headgate.engine.request;

import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** Looks a name up in {@code name=value} pairs. A name that repeats gives all of its values. */
final class Pairs {
  private Pairs() {}

  /** The decoded values in a query or a URL-encoded form. */
  static List<String> inForm(String form, String name) {
    List<String> values = new ArrayList<>(1);
    collect(form, "&", name, PercentCoding::decodeForm, values);
    return values;
  }

  /** The values in {@code Cookie} lines, without the quotes that may surround them. */
  static List<String> inCookies(List<String> lines, String name) {
    List<String> values = new ArrayList<>(1);
    for (String line : lines) {
      collect(line, ";", name, Pairs::unquoted, values);
    }
    return values;
  }

  /** The values among the parameters of a header, whose names have no case. */
  static List<String> inParameters(String header, String name) {
    List<String> values = new ArrayList<>(1);
    for (String parameter : header.split(";", -1)) {
      int equals = parameter.indexOf('=');
      if (equals > 0 && parameter.substring(0, equals).strip().equalsIgnoreCase(name)) {
        values.add(unquoted(parameter.substring(equals + 1)));
      }
    }
    return values;
  }

  private static void collect(
      String text,
      String separator,
      String name,
      UnaryOperator<String> decode,
      List<String> values) {
    for (String pair : text.split(separator, -1)) {
      int equals = pair.indexOf('=');
      if (decode.apply(equals < 0 ? pair : pair.substring(0, equals)).equals(name)) {
        values.add(equals < 0 ? "" : decode.apply(pair.substring(equals + 1)));
      }
    }
  }

  private static String unquoted(String padded) {
    String text = padded.strip();
    return text.length() > 1 && text.startsWith("\"") && text.endsWith("\"")
        ? text.substring(1, text.length() - 1)
        : text;
  }
}
