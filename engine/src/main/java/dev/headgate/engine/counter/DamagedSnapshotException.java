package dev.headgate.engine.counter;

/** Bytes that are not a whole export of counters in a version that this build reads. */
public final class DamagedSnapshotException extends Exception {

  DamagedSnapshotException(String reason) {
    super("Cannot read the saved counters: " + reason);
  }
}
