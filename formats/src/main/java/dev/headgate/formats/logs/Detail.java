package dev.headgate.formats.logs;

import java.util.Locale;

/**
 * Something about a request that one log records and another does not.
 *
 * @param name a header's, in lower case; otherwise empty
 */
public record Detail(Kind kind, String name) {
  public static final Detail HOST = new Detail(Kind.HOST, "");
  public static final Detail SCHEME = new Detail(Kind.SCHEME, "");
  public static final Detail QUERY = new Detail(Kind.QUERY, "");
  public static final Detail METHOD = new Detail(Kind.METHOD, "");
  public static final Detail STATUS = new Detail(Kind.STATUS, "");
  public static final Detail DURATION = new Detail(Kind.DURATION, "");
  public static final Detail COUNTRY = new Detail(Kind.COUNTRY, "");
  public static final Detail BODY = new Detail(Kind.BODY, "");
  public static final Detail EVERY_HEADER = new Detail(Kind.EVERY_HEADER, "");

  /** The sorts of detail. */
  public enum Kind {
    HOST,
    SCHEME,
    QUERY,
    METHOD,
    STATUS,
    DURATION,
    COUNTRY,
    BODY,
    EVERY_HEADER,
    HEADER,
    RESPONSE_HEADER
  }

  public static Detail header(String name) {
    return new Detail(Kind.HEADER, name.toLowerCase(Locale.ROOT));
  }

  public static Detail responseHeader(String name) {
    return new Detail(Kind.RESPONSE_HEADER, name.toLowerCase(Locale.ROOT));
  }

  @Override
  public String toString() {
    return switch (kind) {
      case HOST -> "the host";
      case SCHEME -> "the scheme";
      case QUERY -> "the query";
      case METHOD -> "the method";
      case STATUS -> "the status";
      case DURATION -> "the time that requests took";
      case COUNTRY -> "the country";
      case BODY -> "the request body";
      case EVERY_HEADER -> "the full list of headers";
      case HEADER -> "the " + name + " header";
      case RESPONSE_HEADER -> "the " + name + " response header";
    };
  }
}
