package dev.headgate.formats.logs;

import java.util.Set;

/** The headers that will be read. The rest are most of a log's bytes, and need not be sorted. */
final class Wanted {
  private final boolean everyHeader;
  private final String[] headers;
  private final String[] responseHeaders;

  Wanted(Set<Detail> details) {
    everyHeader = details.contains(Detail.EVERY_HEADER);
    headers = names(details, Detail.Kind.HEADER);
    responseHeaders = names(details, Detail.Kind.RESPONSE_HEADER);
  }

  boolean header(String name) {
    return everyHeader || has(headers, name);
  }

  boolean responseHeader(String name) {
    return everyHeader || has(responseHeaders, name);
  }

  private static boolean has(String[] names, String name) {
    for (String each : names) {
      if (each.equalsIgnoreCase(name)) {
        return true;
      }
    }
    return false;
  }

  private static String[] names(Set<Detail> details, Detail.Kind kind) {
    return details.stream().filter(d -> d.kind() == kind).map(Detail::name).toArray(String[]::new);
  }
}
