package dev.headgate.cluster.counting.wire;

import dev.headgate.engine.counter.Charge;

/** Names one key's count under one counter. */
public record CountId(long counter, long key) {
  public static CountId of(Charge charge) {
    return new CountId(charge.counter(), charge.key());
  }
}
