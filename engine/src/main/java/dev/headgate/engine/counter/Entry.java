package dev.headgate.engine.counter;

/**
 * A movable view of one counter in a {@link Table}: four longs.
 *
 * <pre>
 * id      63 bits, never 0
 * time    on the partition's {@link SteadyClock}
 * amount  count (32) | extra (32)
 * state   life (50) | idle (5) | changed (1) | kind (3) | refused (1) | fullness (4)
 * </pre>
 *
 * The kind's {@link Meter} gives time, count and extra their meaning. The rest means the same for
 * every kind, so sweeping, eviction and export need no limit, and a new kind needs only a meter.
 */
final class Entry {

  static final int WORDS = 4;
  static final long MAX_COUNT = 0xffff_ffffL;

  /** The longest span that counters measure: 35 years. */
  static final long MAX_MICROS = (1L << 50) - 1;

  static final int MAX_FULLNESS = 0xf;
  static final int MAX_IDLE = 0x1f;

  private static final int TIME = 1;
  private static final int AMOUNT = 2;
  private static final int STATE = 3;

  private static final int REFUSED = 1 << 4;
  private static final int KIND_SHIFT = 5;
  private static final int TRAITS = 0xff;
  private static final int CHANGED = 1 << 8;
  private static final int IDLE_SHIFT = 9;
  private static final int IDLE = MAX_IDLE << IDLE_SHIFT;
  private static final int LIFE_SHIFT = 14;

  private long[] words;
  private int at;

  Entry(long[] words) {
    this.words = words;
  }

  void attach(long[] words) {
    this.words = words;
  }

  void moveTo(int offset) {
    at = offset;
  }

  int offset() {
    return at;
  }

  long id() {
    return words[at];
  }

  long time() {
    return words[at + TIME];
  }

  void setTime(long time) {
    words[at + TIME] = time;
  }

  long count() {
    return words[at + AMOUNT] >>> Integer.SIZE;
  }

  long extra() {
    return words[at + AMOUNT] & MAX_COUNT;
  }

  void setAmount(long count, long extra) {
    words[at + AMOUNT] = (Math.min(count, MAX_COUNT) << Integer.SIZE) | extra;
  }

  /** How long after its time the entry may be dropped. */
  long lifeMicros() {
    return words[at + STATE] >>> LIFE_SHIFT;
  }

  void setLifeMicros(long micros) {
    setState(-1L << LIFE_SHIFT, Math.min(micros, MAX_MICROS) << LIFE_SHIFT);
  }

  /** Whether the entry stands for requests in flight, and so may be neither dropped nor saved. */
  boolean held() {
    return kind() == Meter.CONCURRENCY;
  }

  boolean expired(long now) {
    return now - time() >= lifeMicros() && !held();
  }

  /** Kind, refusal and fullness as one byte, for export. */
  int traits() {
    return (int) words[at + STATE] & TRAITS;
  }

  void setTraits(int traits) {
    setState(TRAITS, traits);
  }

  static int kindOf(int traits) {
    return traits >>> KIND_SHIFT;
  }

  int kind() {
    return kindOf(traits());
  }

  void setKind(int kind) {
    setTraits(kind << KIND_SHIFT);
  }

  /** Whether the key's latest request did not fit. */
  boolean refused() {
    return (traits() & REFUSED) != 0;
  }

  /** The share of its limit that the key had used at its latest request. */
  int fullness() {
    return traits() & MAX_FULLNESS;
  }

  /** A key seen twice outranks one seen once, however large its limit. */
  static int fullnessOf(long used, long capacity) {
    return (used > 1 ? 1 : 0) + (int) ((MAX_FULLNESS - 1.0) * used / capacity);
  }

  void recordRequest(boolean refused, int fullness) {
    setState(IDLE | REFUSED | MAX_FULLNESS, (refused ? REFUSED : 0) | fullness);
  }

  /** How often the {@link Evictor} has passed since the key's latest request. */
  int idle() {
    return (int) (words[at + STATE] & IDLE) >>> IDLE_SHIFT;
  }

  void growIdle() {
    setState(IDLE, (long) Math.min(idle() + 1, MAX_IDLE) << IDLE_SHIFT);
  }

  boolean changed() {
    return (words[at + STATE] & CHANGED) != 0;
  }

  void setChanged(boolean changed) {
    setState(CHANGED, changed ? CHANGED : 0);
  }

  private void setState(long mask, long bits) {
    words[at + STATE] = (words[at + STATE] & ~mask) | bits;
  }
}
