package dev.headgate.cluster.bans;

import dev.headgate.cluster.Node;
import dev.headgate.cluster.internal.sync.PeerRotation;
import dev.headgate.cluster.membership.Member;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.internal.heap.HeapShare;
import io.vertx.core.Future;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.Message;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps the nodes' bans alike. News is sent to everyone at once; since the bus may lose it, or a
 * node be away, each node also asks the others now and then for what it lacks. A node that is asked
 * sees from the digest whether the two differ, and then asks everyone itself.
 */
final class BanExchange {
  private static final Logger log = LoggerFactory.getLogger(BanExchange.class);
  private static final String NEWS = "headgate.private.bans.news";
  private static final String COMPARE = "headgate.private.bans.compare";
  private static final Duration NEWS_TIMEOUT = Duration.ofSeconds(1);
  private static final Duration COMPARE_TIMEOUT = Duration.ofSeconds(3);
  private static final Duration FULL_CATCH_UP_TIME = Duration.ofSeconds(15);

  /** A message is copied several times on its way, and must arrive within its timeout. */
  private static final long MAX_MESSAGE_BYTES = Math.min(4 << 20, HeapShare.bytes(128));

  private final Node node;
  private final BanList list;
  private final Runnable onMerged;
  private final PeerRotation rotation = new PeerRotation();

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
        node.vertx().eventBus().<byte[]>consumer(self.address(COMPARE), this::answer).completion());
  }

  private void answer(Message<byte[]> asked) {
    BanDigest theirs = BanDigest.decode(asked.body());
    List<Ban> own = notEnded();
    if (theirs.matches(own)) {
      asked.reply(BanCodec.encode(List.of()));
      return;
    }
    asked.reply(BanCodec.encode(theirs.perhapsMissing(own, MAX_MESSAGE_BYTES)));
    if (rotation.widen()) {
      compare();
    }
  }

  /** Completes once every other node has heard, or has had its time. */
  Future<Void> tell(List<Ban> news) {
    int end = 0;
    for (long left = MAX_MESSAGE_BYTES; end < news.size() && left > 0; end++) {
      left -= BanDigest.encodedBytes(news.get(end));
    }
    List<Ban> part = news.subList(0, end);
    List<Ban> rest = news.subList(end, news.size());
    // One part at a time, or all would be in memory together.
    Future<Void> told =
        askEach(others(), NEWS, () -> BanCodec.encode(part), NEWS_TIMEOUT, heard -> {});
    return rest.isEmpty() || others().isEmpty() ? told : told.compose(heard -> tell(rest));
  }

  /** Takes one answer from each node. The next comparison brings what did not fit. */
  Future<Void> catchUp() {
    rotation.widen();
    return compare();
  }

  /** A routine comparison. If one peer differs or is silent, the others are asked at once. */
  Future<Void> compare() {
    List<Member> others = others();
    List<Member> asked = rotation.next(others);
    return askEach(
            asked,
            COMPARE,
            () -> digest().encode(),
            COMPARE_TIMEOUT,
            answer -> {
              if (!merge(answer).isEmpty()) {
                rotation.widen();
              }
            })
        .compose(
            done ->
                asked.size() < others.size() && rotation.isWide()
                    ? compare()
                    : Future.succeededFuture());
  }

  /** Takes as many answers as all of the others' bans need, for a limited time. Never fails. */
  Future<?> catchUpFully() {
    long deadlineNanos = System.nanoTime() + FULL_CATCH_UP_TIME.toNanos();
    return Future.join(
            others().stream().map(other -> catchUpFrom(other, 0, deadlineNanos)).toList())
        .otherwiseEmpty();
  }

  /** Goes through the buckets in order, since an answer without news does not show the end. */
  private Future<Void> catchUpFrom(Member other, int bucket, long deadlineNanos) {
    if (System.nanoTime() - deadlineNanos > 0) {
      log.warn("Fetching another node's bans takes too long; the rest follow in the background");
      return Future.succeededFuture();
    }
    return ask(other, COMPARE, digest().encodeFrom(bucket), COMPARE_TIMEOUT)
        .compose(
            answer -> {
              int next = BanDigest.bucketAfter(merge(answer));
              return next > bucket && next < BanDigest.BUCKETS
                  ? catchUpFrom(other, next, deadlineNanos)
                  : Future.succeededFuture();
            });
  }

  private BanDigest digest() {
    return new BanDigest(list.entries(), node.now().toEpochMilli());
  }

  private List<Member> others() {
    return node.cluster().members().stream()
        .filter(member -> !member.equals(node.cluster().self()))
        .toList();
  }

  private Future<byte[]> ask(Member other, String address, byte[] body, Duration timeout) {
    DeliveryOptions options = new DeliveryOptions().setSendTimeout(timeout.toMillis());
    return node.vertx()
        .eventBus()
        .<byte[]>request(other.address(address), body, options)
        .map(Message::body);
  }

  private Future<Void> askEach(
      List<Member> others,
      String address,
      Supplier<byte[]> question,
      Duration timeout,
      Consumer<byte[]> onAnswer) {
    if (others.isEmpty()) {
      return Future.succeededFuture();
    }
    byte[] body = question.get();
    return Future.join(
            others.stream()
                .map(other -> ask(other, address, body, timeout).onSuccess(onAnswer::accept))
                .toList())
        .onFailure(unheard -> rotation.widen())
        .<Void>mapEmpty()
        .otherwiseEmpty();
  }

  /** A node whose clock is behind would enforce an ended ban all over again. */
  private List<Ban> notEnded() {
    long nowMillis = node.now().toEpochMilli();
    return list.entries().stream().filter(ban -> ban.untilMillis() > nowMillis).toList();
  }

  /** Gives all the bans of the message, news or not. */
  private List<Ban> merge(byte[] message) {
    try {
      List<Ban> bans = BanCodec.decode(message);
      long nowMillis = node.now().toEpochMilli();
      if (bans.stream().filter(ban -> ban.untilMillis() > nowMillis && list.merge(ban)).count()
          > 0) {
        onMerged.run();
      }
      return bans;
    } catch (IOException unreadable) {
      log.warn("Another node's bans cannot be read: {}", unreadable.getMessage());
      return List.of();
    }
  }
}
