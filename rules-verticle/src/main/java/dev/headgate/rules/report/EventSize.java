package dev.headgate.rules.report;

import dev.headgate.cluster.events.Event;

/** What an event takes on the heap, at most. */
final class EventSize {
  private static final int WITHOUT_TEXT_BYTES = 420;

  private EventSize() {}

  /** Two bytes a character, which is what any text takes that was cut or is outside Latin-1. */
  static int bytes(Event event) {
    return WITHOUT_TEXT_BYTES
        + 2
            * (event.uri().length()
                + event.path().length()
                + event.userAgent().length()
                + event.service().length()
                + event.method().length()
                + event.requestId().length()
                + event.key().length());
  }
}
