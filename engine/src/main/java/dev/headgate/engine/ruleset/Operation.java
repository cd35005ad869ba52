package dev.headgate.engine.ruleset;

/** What a condition or an action does. */
interface Operation {
  /** Ends, now or later on this thread, by calling {@link Run#answer} once. */
  void start(Run run);

  default boolean isCondition() {
    return false;
  }

  /** A condition that has its answer at once. */
  interface Test extends Operation {
    boolean holds(Run run);

    @Override
    default void start(Run run) {
      run.answer(holds(run));
    }

    @Override
    default boolean isCondition() {
      return true;
    }
  }

  /** An action that is done at once. */
  interface Effect extends Operation {
    void apply(Run run);

    @Override
    default void start(Run run) {
      apply(run);
      run.answer(true);
    }
  }
}
