import dev.headgate.cluster.ClusterBus;
import dev.headgate.cluster.StartupException;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/**
 * Joins a cluster, publishes a rule, and waits to hear that it is deployed. With the cluster's
 * secret in {@code HEADGATE_CLUSTER_SECRET}:
 *
 * <pre>java -cp cli/target/headgate.jar examples/PublishRule.java 127.0.0.1:5701</pre>
 */
public final class PublishRule {
  public static void main(String[] args) {
    String secret = System.getenv("HEADGATE_CLUSTER_SECRET");
    if (args.length != 1 || secret == null) {
      System.err.println("usage: HEADGATE_CLUSTER_SECRET=... PublishRule HOST:PORT[,HOST:PORT...]");
      System.exit(2);
    }
    try {
      Vertx vertx = ClusterBus.join(args[0], secret);
      try {
        System.out.println("Deployed as revision " + publish(vertx.eventBus()));
      } finally {
        vertx.close().await();
      }
    } catch (StartupException | TimeoutException e) {
      System.err.println(e.getMessage());
      System.exit(1);
    }
  }

  private static long publish(EventBus bus) throws TimeoutException {
    String requestId = UUID.randomUUID().toString();
    String note = "Limit searches (" + requestId + ")";

    // Listen first, so as not to miss the news. The note tells this deploy from others.
    Promise<Long> deployed = Promise.promise();
    bus.<JsonObject>consumer(
            "headgate.rules.deployed",
            news -> {
              if (note.equals(news.body().getString("note"))) {
                deployed.tryComplete(news.body().getLong("revision"));
              }
            })
        .completion()
        .await();

    JsonObject rule =
        JsonObject.of(
            "name", "search",
            "when", "starts_with(http.request.uri.path, \"/search\")",
            "events", 2,
            "window", "1m");
    bus.publish(
        "headgate.rules.update",
        JsonObject.of("request_id", requestId, "note", note, "upsert", JsonArray.of(rule)));

    try {
      return deployed.future().await(30, TimeUnit.SECONDS);
    } catch (TimeoutException silence) {
      throw new TimeoutException("no deploy: the rule is in force already, or no admin node is up");
    }
  }
}
