package dev.headgate.cluster;

/** Whether a node should be sent traffic. It only moves forward, through the states in order. */
public final class Readiness {

  public enum State {
    STARTING,
    READY,
    DRAINING
  }

  private State state = State.STARTING;

  public synchronized State state() {
    return state;
  }

  public synchronized void markReady() {
    if (state == State.STARTING) {
      state = State.READY;
    }
  }

  public synchronized void markDraining() {
    state = State.DRAINING;
  }
}
