package dev.headgate.engine.counter;

/**
 * What a cluster must know to route a charge. A single store ignores it.
 *
 * @param steps how many times a shared count is handed in on its way to the limit
 * @param common whether many clients share the key; such keys are charged after a client's own
 * @param returnable whether permits may come back early, so that a refusal cannot be remembered
 */
public record Placement(Sync sync, int steps, boolean common, boolean returnable) {
  public static final Placement EXACT = new Placement(Sync.EXACT, 1, false, false);
}
