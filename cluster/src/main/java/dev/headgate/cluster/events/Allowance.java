package dev.headgate.cluster.events;

/** A token bucket for the reporting's own output, kept as the time at which it is full again. */
public final class Allowance {
  private final long tokenMicros;
  private final long burstMicros;
  private long fullAtMicros;

  public Allowance(int burst, int perSecond) {
    this.tokenMicros = Times.SECOND / perSecond;
    this.burstMicros = burst * tokenMicros;
  }

  public boolean take(long nowMicros) {
    long next = Math.max(fullAtMicros, nowMicros) + tokenMicros;
    if (next - nowMicros > burstMicros) {
      return false;
    }
    fullAtMicros = next;
    return true;
  }
}
