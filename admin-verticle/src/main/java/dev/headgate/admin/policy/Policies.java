package dev.headgate.admin.policy;

import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.store.PolicyStore;
import dev.headgate.admin.store.Snapshot;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.Readiness;
import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.policy.Revision;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.eventbus.ReplyException;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The admin role's hold on the policy. Make it, and call it, on the admin verticle's event loop.
 */
public final class Policies {
  private static final Logger log = LoggerFactory.getLogger(Policies.class);
  private static final long TICK_MILLIS = 500;
  private static final long RETRY_MILLIS = 2_000;
  private static final int TICKS_PER_IDLE_REFRESH = 10;

  /** Hazelcast moves and merges its maps for some seconds after the members have changed. */
  private static final int EAGER_TICKS = 20;

  private final Node node;
  private final PolicyStore store;
  private final Hooks hooks;
  private final Drafts drafts;
  private final Deployer deployer;
  private final PolicySources sources;
  private final NamedFileWatch namedFiles;
  private String lastProblem = "";
  private long ticks;
  private int eagerTicks;

  public Policies(Node node) {
    Context context = node.vertx().getOrCreateContext();
    this.node = node;
    this.store =
        new PolicyStore(node, merged -> context.runOnContext(now -> deployer().spread(merged)));
    this.hooks = new Hooks(node);
    this.drafts = new Drafts(node, store);
    this.deployer = new Deployer(node, store, hooks, new Webhook(node));
    this.sources = new PolicySources(node, deployer);
    this.namedFiles = new NamedFileWatch(node, deployer);
  }

  public Drafts drafts() {
    return drafts;
  }

  public Deployer deployer() {
    return deployer;
  }

  public Future<Revision> revision(long number) {
    return store.revision(number);
  }

  /**
   * Adds a hook. One that is added before {@link #start} also sees the policy that the node starts
   * with.
   */
  public void afterDeploy(DeployHook hook) {
    hooks.add(hook);
  }

  /** Succeeds once this node enforces the store's policy. */
  public Future<?> start() {
    return store
        .open()
        .compose(stored -> sources.start(stored.history()))
        .compose(deployed -> store.refresh())
        .compose(this::enforce)
        .recover(failure -> Future.failedFuture(asStartupFailure(failure)))
        .compose(enforced -> node.policies().follow(active -> hooks.run()))
        .compose(following -> new BusUpdates(node, deployer).start())
        .onSuccess(
            done -> {
              node.cluster().onChange(members -> eagerTicks = EAGER_TICKS);
              node.cluster().onHeal(() -> eagerTicks = EAGER_TICKS);
              repeat(TICK_MILLIS, List.of(this::keepUp, sources::followIncludes));
              repeat(RETRY_MILLIS, List.of(sources::retry, store::completeHistory));
            });
  }

  /** Takes in what other admins and this machine's files have changed. */
  private Future<?> keepUp() {
    return (isRefreshDue() ? store.refresh() : Future.succeededFuture(store.lastKnown()))
        .compose(
            stored ->
                enforce(stored)
                    .compose(done -> namedFiles.look(stored.deployed().content().files().keySet())))
        .onSuccess(done -> lastProblem = "");
  }

  /** Every call of the API reads the cluster's state itself, so an idle admin need seldom do so. */
  private boolean isRefreshDue() {
    Revision stored = store.lastKnown().deployed();
    boolean behind =
        node.policies()
            .current()
            .filter(active -> active.revision().supersedes(stored))
            .isPresent();
    eagerTicks = Math.max(0, eagerTicks - 1);
    return ++ticks % TICKS_PER_IDLE_REFRESH == 0
        || eagerTicks > 0
        || behind
        || !lastProblem.isEmpty();
  }

  /** The admin that stored a revision may have died before it could send it out. */
  private Future<Void> enforce(Snapshot stored) {
    boolean behind =
        node.policies()
            .current()
            .map(active -> stored.deployed().supersedes(active.revision()))
            .orElse(true);
    return behind ? node.policies().announce(stored.deployed()) : Future.succeededFuture();
  }

  /** The jobs share a timer, but one that is still busy holds up no other. */
  private void repeat(long millis, List<Supplier<Future<?>>> jobs) {
    List<Runnable> guarded = jobs.stream().map(this::unlessBusy).toList();
    node.vertx().setPeriodic(millis, timer -> guarded.forEach(Runnable::run));
  }

  private Runnable unlessBusy(Supplier<Future<?>> job) {
    AtomicBoolean busy = new AtomicBoolean();
    return () -> {
      if (busy.compareAndSet(false, true)) {
        job.get().onFailure(this::report).onComplete(done -> busy.set(false));
      }
    };
  }

  private void report(Throwable failure) {
    String problem = String.valueOf(failure.getMessage());
    // Nodes that stop together lose their shared store on the way, which is no news.
    if (!problem.equals(lastProblem) && node.readiness().state() != Readiness.State.DRAINING) {
      log.warn("The policy store is out of step: {}", problem);
    }
    lastProblem = problem;
  }

  private static Throwable asStartupFailure(Throwable failure) {
    return failure instanceof ApiException || failure instanceof ReplyException
        ? new StartupException(
            "cannot put the stored policy in force: " + failure.getMessage(), failure)
        : failure;
  }
}
