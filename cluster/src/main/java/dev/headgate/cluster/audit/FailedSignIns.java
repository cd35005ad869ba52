package dev.headgate.cluster.audit;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.events.Allowance;
import io.vertx.core.json.JsonObject;

/** Notes wrong tokens in the audit log, at a pace that cannot push the other entries out. */
public final class FailedSignIns {
  private static final int BURST = 100;
  private static final int PER_SECOND = 1;

  private final Node node;
  private final Allowance allowance = new Allowance(BURST, PER_SECOND);
  private long unlisted;

  private FailedSignIns(Node node) {
    this.node = node;
  }

  public static void audit(Node node) {
    node.adminListener().gate().onFailedSignIn(new FailedSignIns(node)::record);
  }

  private synchronized void record(String address) {
    if (!allowance.take(node.clockMicros().getAsLong())) {
      unlisted++;
      return;
    }
    JsonObject entry = JsonObject.of("address", address);
    node.audit()
        .record("sign_in_failed", unlisted == 0 ? entry : entry.put("unlisted_before", unlisted));
    unlisted = 0;
  }
}
