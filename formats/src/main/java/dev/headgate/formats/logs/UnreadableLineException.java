package dev.headgate.formats.logs;

/** Says why a line is no request. It has no stack trace, since a log may hold millions. */
final class UnreadableLineException extends Exception {
  UnreadableLineException(String reason) {
    super(reason, null, false, false);
  }
}
