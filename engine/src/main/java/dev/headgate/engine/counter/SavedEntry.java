package dev.headgate.engine.counter;

import java.util.Arrays;

/** An entry outside its table. Its counts come oldest first, each with its age when saved. */
final class SavedEntry {

  private final long id;
  private final int traits;
  private final long lifeMicros;
  private final long extra;
  private final long[] agesMicros;
  private final long[] counts;

  SavedEntry(long id, int traits, long lifeMicros, long extra, long[] agesMicros, long[] counts) {
    this.id = id;
    this.traits = traits;
    this.lifeMicros = lifeMicros;
    this.extra = extra;
    this.agesMicros = agesMicros;
    this.counts = counts;
  }

  /** Stands for an entry that is gone: it has no life, so a mirror drops its copy. */
  static SavedEntry removed(long id) {
    return new SavedEntry(id, 0, 0, 0, new long[] {0}, new long[] {1});
  }

  long id() {
    return id;
  }

  int traits() {
    return traits;
  }

  long lifeMicros() {
    return lifeMicros;
  }

  long extra() {
    return extra;
  }

  int runs() {
    return counts.length;
  }

  long ageMicros(int run) {
    return agesMicros[run];
  }

  long count(int run) {
    return counts[run];
  }

  long total() {
    return Arrays.stream(counts).sum();
  }

  /** Whether anything still counts, so long after the entry was saved. */
  boolean livesAfter(long sinceMicros) {
    return runs() > 0 && agesMicros[runs() - 1] + sinceMicros < lifeMicros;
  }

  /** This entry without the counts that were at least this old when it was saved. */
  SavedEntry youngerThan(long ageMicros) {
    int from = (int) Arrays.stream(agesMicros).filter(age -> age >= ageMicros).count();
    return new SavedEntry(
        id,
        traits,
        lifeMicros,
        extra,
        Arrays.copyOfRange(agesMicros, from, runs()),
        Arrays.copyOfRange(counts, from, runs()));
  }
}
