package dev.headgate.admin.store;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import dev.headgate.cluster.policy.Revision;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** The store at one moment. Nobody may change its trees. */
public final class Snapshot {
  /** Before the first revision. */
  static final Snapshot EMPTY =
      new Snapshot(
          new StoreState(List.of(), List.of(), null, Map.of()),
          Revision.of(0, Instant.EPOCH, "", "", JsonNodeFactory.instance.objectNode()));

  private final StoreState state;
  private final Revision deployed;

  Snapshot(StoreState state, Revision deployed) {
    this.state = state;
    this.deployed = deployed;
  }

  public Revision deployed() {
    return deployed;
  }

  public JsonNode draft() {
    return Objects.requireNonNullElse(state.draft(), deployed.policy());
  }

  /** Oldest first. */
  public List<Entry> history() {
    return state.history();
  }

  StoreState state() {
    return state;
  }
}
