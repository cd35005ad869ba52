package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.files.Lineage;
import dev.headgate.cluster.files.NodeIdentity;
import dev.headgate.cluster.membership.Cluster;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.membership.SharedMap;
import dev.headgate.cluster.membership.grid.Greeting.Phase;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Executors;
import java.util.function.Consumer;

/** The cluster of a node that runs Hazelcast. */
public final class GridCluster implements Cluster, AutoCloseable {
  private final Vertx vertx;
  private final Grid grid;
  private final Lineage lineage;
  private final Roster roster;
  private final MissingNodes missing = new MissingNodes(System::nanoTime);
  private final RollCall rollCall;
  private final GridThreads threads;

  private GridCluster(Vertx vertx, Grid grid, Lineage lineage) {
    this.vertx = vertx;
    this.grid = grid;
    this.lineage = lineage;
    this.roster = new Roster(grid.self());
    this.rollCall = new RollCall(grid, lineage, roster, missing);
    this.threads = new GridThreads(vertx);
  }

  /** Agrees on an identity with the other nodes, adopting theirs if need be. This blocks. */
  public static GridCluster enter(Vertx vertx, Grid grid, Lineage lineage) {
    GridCluster cluster = new GridCluster(vertx, grid, lineage);
    cluster.enter();
    return cluster;
  }

  /** Succeeds, with the reason, if the node must stop and join again. */
  public Future<String> startOver() {
    return rollCall.startOver();
  }

  /** Takes this node off the others' lists, sooner than Hazelcast would. */
  public Future<Void> sayGoodbye() {
    return rollCall.enter(Phase.GONE);
  }

  @Override
  public void close() {
    threads.close();
  }

  @Override
  public boolean isClustered() {
    return true;
  }

  @Override
  public NodeIdentity identity() {
    return lineage.identity();
  }

  @Override
  public Member self() {
    return grid.self();
  }

  @Override
  public List<Member> members() {
    return roster.members();
  }

  @Override
  public List<String> missing() {
    return missing.names();
  }

  @Override
  public Subscription onChange(Consumer<List<Member>> listener) {
    return roster.onChange(vertx.getOrCreateContext(), listener);
  }

  @Override
  public Subscription onHeal(Runnable listener) {
    return roster.onHeal(vertx.getOrCreateContext(), listener);
  }

  /** The id is part of the name, so that what a foreign node brings along is never seen. */
  @Override
  public SharedMap map(String name) {
    return new GridMap(grid, identity().clusterId() + "/" + name, threads);
  }

  private void enter() {

    vertx.deployVerticle(rollCall).await();
    NodeIdentity agreed = rollCall.verdict().await();
    if (!agreed.isSameCluster(lineage.identity())) {
      lineage.adopt(agreed, Instant.now());
    }
    rollCall.enter(Phase.RUNNING).await();
    onChange(
        members -> {
          List<String> names = members.stream().map(Member::name).toList();
          Callable<Object> note = Executors.callable(() -> lineage.noteFellows(names));
          vertx.executeBlocking(note, false);
        });
  }
}
