package dev.headgate.admin.events;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.internal.time.OffsetClock;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;

/** The analytics nodes that have left since this node started, and taken their events along. */
final class Departures {
  private static final int MAX_REMEMBERED = 64;

  private final LongSupplier clockMicros;
  private final long retentionMicros;
  private final Map<String, Long> leftMicrosByName = new LinkedHashMap<>();
  private List<String> present = List.of();

  Departures(LongSupplier clockMicros, Duration retention) {
    this.clockMicros = clockMicros;
    this.retentionMicros = TimeUnit.MICROSECONDS.convert(retention);
  }

  /** Goes by name, which outlives a restart. */
  synchronized void update(List<Member> members) {
    present.forEach(name -> leftMicrosByName.put(name, clockMicros.getAsLong()));
    present =
        members.stream()
            .filter(member -> member.has(RoleName.ANALYTICS))
            .map(Member::name)
            .toList();
    present.forEach(leftMicrosByName::remove);
    while (leftMicrosByName.size() > MAX_REMEMBERED) {
      leftMicrosByName.remove(leftMicrosByName.keySet().iterator().next());
    }
  }

  /** Those that may have events of this range, and would not have let them all expire by now. */
  synchronized List<String> missingFrom(Selection range) {
    long startMicros = range.startMicros() - OffsetClock.offsetOf(clockMicros);
    long sinceMicros = Math.max(startMicros, clockMicros.getAsLong() - retentionMicros);
    return leftMicrosByName.entrySet().stream()
        .filter(left -> left.getValue() >= sinceMicros)
        .map(Map.Entry::getKey)
        .toList();
  }
}
