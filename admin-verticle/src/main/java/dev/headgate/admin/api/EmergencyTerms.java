package dev.headgate.admin.api;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.headgate.admin.http.Caller;
import dev.headgate.admin.policy.Notes;
import dev.headgate.engine.document.Field;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Optional;

/** What every emergency must say. */
final class EmergencyTerms {
  private EmergencyTerms() {}

  /** Adds until when, why and who, and throws all the problems of the body. */
  static void add(ObjectNode entry, Field body, Caller caller, Instant now) {
    Field until = body.get("until");
    Field duration = body.get("duration");
    if (until.isPresent() == duration.isPresent()) {
      until.report("say when it ends: give either a time here, or a duration such as 30m");
    }
    Optional<Instant> end =
        until.instant().or(() -> duration.duration().map(now.truncatedTo(ChronoUnit.MILLIS)::plus));
    if (end.filter(time -> !time.isAfter(now)).isPresent()) {
      until.report("has passed already");
    }
    String note = Notes.read(body.get("note"));
    body.finish();
    entry.put("until", end.orElseThrow().toString()).put("note", note).put("author", caller.name());
  }
}
