package dev.headgate.limiter.internal;

import dev.headgate.cluster.membership.Member;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** What a limiter knows of another. */
final class Peer {
  private final Member member;
  private long lastNumber;
  private long epoch;
  private boolean leaving;
  private long yieldedForEpoch;
  private BitSet yielded = new BitSet();
  private boolean answers;
  private @Nullable Report told;

  Peer(Member member) {
    this.member = member;
  }

  Member member() {
    return member;
  }

  String id() {
    return member.id();
  }

  /** 0 until it has reported. */
  long epoch() {
    return epoch;
  }

  /** Whether it is given partitions. A node is listed before its limiter has loaded its disk. */
  boolean serves() {
    return epoch != 0 && !leaving;
  }

  boolean hasYielded(int partition, long ownEpoch) {
    return yieldedForEpoch == ownEpoch && yielded.get(partition);
  }

  /**
   * Whether it took the last report. One that did not is sent no counts, which would only pile up.
   */
  boolean answers() {
    return answers;
  }

  /** Whether it has taken a report that said the same. */
  boolean knows(Report report) {
    return !report.hasCounts() && report.state().equals(told);
  }

  void took(Report report) {
    answers = true;
    told = report.state();
  }

  void missedReport() {
    answers = false;
    told = null;
  }

  /** Makes the next report worth sending, whatever it says. */
  void needsReport() {
    told = null;
  }

  boolean isNews(Report report) {
    return report.number() > lastNumber;
  }

  void hear(Report report) {
    lastNumber = report.number();
    epoch = report.epoch();
    leaving = report.leaving();
    yieldedForEpoch = report.yourEpoch();
    yielded = report.yielded();
  }
}
