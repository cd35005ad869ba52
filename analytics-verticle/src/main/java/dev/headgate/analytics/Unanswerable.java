package dev.headgate.analytics;

/** Why a call gets no answer, although nothing is wrong with the store. */
final class Unanswerable extends RuntimeException {
  Unanswerable(String reason) {
    super(reason, null, false, false);
  }
}
