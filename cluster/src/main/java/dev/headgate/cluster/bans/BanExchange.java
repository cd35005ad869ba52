package dev.headgate.cluster.bans;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.internal.heap.HeapShare;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import java.io.IOException;
import java.time.Duration;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the nodes' bans alike. News is sent to everyone at once; since the bus may lose it, or a
 * node be away, each node also asks the others now and then for what it lacks.
 */
final class BanExchange {
  private static final Logger log = LoggerFactory.getLogger(BanExchange.class);
  private static final String NEWS = "headgate.private.bans.news";
  private static final String COMPARE = "headgate.private.bans.compare";
  private static final Duration NEWS_TIMEOUT = Duration.ofSeconds(1);
  private static final Duration COMPARE_TIMEOUT = Duration.ofSeconds(3);

  /** An answer is copied several times on its way. The next comparison brings the rest. */
  private static final long MAX_ANSWER_BYTES = HeapShare.bytes(128);

  private final Node node;
  private final BanList list;
  private final Runnable onMerged;

  BanExchange(Node node, BanList list, Runnable onMerged) {
    this.node = node;
    this.list = list;
    this.onMerged = onMerged;
  }

  Future<?> listen() {
    Member self = node.cluster().self();
    return Future.all(
        node.vertx()
            .eventBus()
            .<byte[]>consumer(
                self.address(NEWS),
                news -> {
                  merge(news.body());
                  news.reply(null);
                })
            .completion(),
        node.vertx()
            .eventBus()
            .<byte[]>consumer(
                self.address(COMPARE),
                asked ->
                    asked.reply(
                        BanCodec.encode(
                            BanDigest.decode(asked.body())
                                .perhapsMissing(notEnded(), MAX_ANSWER_BYTES))))
            .completion());
  }

  /** Completes once every other node has heard, or has had its time. */
  Future<Void> tell(Collection<Ban> news) {
    return askOthers(NEWS, () -> BanCodec.encode(news), NEWS_TIMEOUT, heard -> {});
  }

  Future<Void> catchUp() {
    return askOthers(
        COMPARE,
        () -> new BanDigest(list.entries(), node.now().toEpochMilli()).encode(),
        COMPARE_TIMEOUT,
        this::merge);
  }

  private Future<Void> askOthers(
      String address, Supplier<byte[]> question, Duration timeout, Consumer<byte[]> onAnswer) {
    List<Member> others =
        node.cluster().members().stream()
            .filter(member -> !member.equals(node.cluster().self()))
            .toList();
    if (others.isEmpty()) {
      return Future.succeededFuture();
    }
    byte[] body = question.get();
    DeliveryOptions options = new DeliveryOptions().setSendTimeout(timeout.toMillis());
    return Future.join(
            others.stream()
                .map(
                    other ->
                        node.vertx()
                            .eventBus()
                            .<byte[]>request(other.address(address), body, options)
                            .onSuccess(answer -> onAnswer.accept(answer.body())))
                .toList())
        .<Void>mapEmpty()
        .otherwiseEmpty();
  }

  /** A node whose clock is behind would enforce an ended ban all over again. */
  private List<Ban> notEnded() {
    long nowMillis = node.now().toEpochMilli();
    return list.entries().stream().filter(ban -> ban.untilMillis() > nowMillis).toList();
  }

  private void merge(byte[] bans) {
    try {
      long nowMillis = node.now().toEpochMilli();
      if (BanCodec.decode(bans).stream()
              .filter(ban -> ban.untilMillis() > nowMillis && list.merge(ban))
              .count()
          > 0) {
        onMerged.run();
      }
    } catch (IOException unreadable) {
      log.warn("Another node's bans cannot be read: {}", unreadable.getMessage());
    }
  }
}
