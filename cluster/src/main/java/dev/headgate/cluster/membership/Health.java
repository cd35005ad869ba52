package dev.headgate.cluster.membership;

import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BooleanSupplier;

/** What the roles of a node say of its state, for {@code /api/cluster}. */
public final class Health {
  private final List<BooleanSupplier> faults = new CopyOnWriteArrayList<>();

  /** The check is called from any thread, and must answer at once. */
  public void degradedWhile(BooleanSupplier fault) {
    faults.add(fault);
  }

  public boolean isDegraded() {
    return faults.stream().anyMatch(BooleanSupplier::getAsBoolean);
  }
}
