package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.counting.wire.Owner;
import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.cluster.internal.bus.Loop;
import dev.headgate.cluster.membership.Member;
import java.util.BitSet;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Follows one limiter by probing it: what it serves, which keys it has found spent, and whether it
 * is alive. It belongs to the bus's loop, where a flood of requests delays neither a probe nor its
 * reply. So a limiter is silent only if nothing at all comes from it, however slow its charges are.
 */
final class LimiterWatch {
  private static final long MIN_PROBE_TIMEOUT_MILLIS = 1_000;

  /** One that was read later than this, after a pause, would be dated too loosely. */
  private static final long MAX_PAGE_AGE_MICROS = 2_000_000;

  private final Member member;
  private final CountingClient client;
  private final Loop loop;
  private final @Nullable Owner direct;
  private final Runnable onChange;
  private final SilenceLog silences;
  private Standing standing = Standing.none();
  private Route route;
  private boolean tellsOfNews;
  private boolean copiesAll;
  private long cursor;
  private long probesSent;
  private long probedMicros;
  private boolean awaitsReply;
  private boolean probeAgain;
  private @Nullable HealthCheck check;
  private boolean closed;

  /**
   * @param copiesAll whether to read all the spent keys that it holds, and not only its own
   */
  LimiterWatch(
      Member member,
      CountingClient client,
      Loop loop,
      @Nullable Owner direct,
      boolean copiesAll,
      Runnable onChange) {
    this.member = member;
    this.client = client;
    this.loop = loop;
    this.direct = direct;
    this.copiesAll = copiesAll;
    this.onChange = onChange;
    this.silences = new SilenceLog(member.name());
    this.route = Route.to(member, 0, direct);
  }

  Route route() {
    return route;
  }

  BitSet openPartitions() {
    return standing.open();
  }

  /** Whether it says when something changes, as release 0.1.0 does not. */
  boolean tellsOfNews() {
    return tellsOfNews && !route.isSilent();
  }

  long probedMicros() {
    return probedMicros;
  }

  boolean isCopying() {
    return copiesAll;
  }

  void close() {
    closed = true;
  }

  /**
   * A limiter is listed before it listens, and the bus drops what comes too early without a word.
   * So until it has answered, no probe waits for the one before.
   */
  void probe() {
    if (!awaitsReply || standing.epoch() == 0) {
      send();
    } else {
      probeAgain = !route.isSilent();
    }
  }

  /**
   * Takes it for silent unless something comes from it in three quarters of {@code
   * limiter_timeout}. The charge that raised the doubt has waited for the first quarter.
   */
  void checkHealth() {
    if (check == null && route.isRemote() && !route.isSilent() && standing.epoch() != 0) {
      check = new HealthCheck();
      check.judgeIn(check.allowedMicros);
      send();
    }
  }

  private void send() {
    long askedMicros = loop.nowMicros();
    probedMicros = askedMicros;
    long number = ++probesSent;
    awaitsReply = true;
    probeAgain = false;
    loop.request(
            member.address(Addresses.STANDING),
            direct == null ? Probe.ask(cursor, copiesAll) : Probe.ask(Long.MAX_VALUE, false),
            Math.max(MIN_PROBE_TIMEOUT_MILLIS, client.timeoutMicros() / 1_000))
        .onComplete(
            (reply, failure) -> {
              awaitsReply &= number != probesSent;
              if (closed) {
                return;
              }
              if (failure == null) {
                hear(Probe.read(reply, askedMicros, loop.nowMicros()), askedMicros);
              } else if (route.heardMicros() <= askedMicros) {
                missed(failure);
              }
              if (probeAgain && !awaitsReply) {
                probe();
              }
            });
  }

  private void hear(Probe.Reply reply, long askedMicros) {
    long now = loop.nowMicros();
    boolean wasCopying = copiesAll;
    Probe.Page page = reply.page();
    tellsOfNews = page != null;
    if (page == null) {
      copiesAll = false;
    } else if (now - askedMicros > MAX_PAGE_AGE_MICROS) {
      probeAgain = true;
    } else {
      page.keys().forEach(key -> client.spentKeys().put(key, member.id(), now));
      cursor = page.cursor();
      copiesAll &= page.more();
      probeAgain |= page.more();
    }
    boolean changed =
        route.isSilent() || !reply.standing().equals(standing) || wasCopying != copiesAll;
    stand(reply.standing());
    route.heard(now);
    route.setSilent(false);
    route.setDoubted(false);
    check = null;
    silences.answered(now);
    if (changed) {
      onChange.run();
    }
  }

  private void missed(Throwable failure) {
    if (failure instanceof TimeoutException) {
      checkHealth();
    } else if (!route.isSilent() && standing.epoch() != 0) {
      // It has stopped, or its port is closed.
      stand(Standing.none());
      tellsOfNews = false;
      check = null;
      onChange.run();
    }
  }

  private void stand(Standing latest) {
    if (latest.epoch() != route.epoch()) {
      route = Route.to(member, latest.epoch(), direct);
    }
    standing = latest;
  }

  private final class HealthCheck {
    private final long startMicros = loop.nowMicros();
    private final long allowedMicros = client.timeoutMicros() / 4 * 3;
    private boolean extended;

    void judgeIn(long micros) {
      long dueMicros = loop.nowMicros() + micros;
      loop.schedule(micros / 1_000, () -> judge(loop.nowMicros() - dueMicros));
    }

    private void judge(long lateMicros) {
      if (closed || !equals(check)) {
        return;
      }
      if (route.heardMicros() >= startMicros) {
        check = null;
      } else if (lateMicros > allowedMicros / 8 && !extended) {
        // This node stood still, as in a collection: the probe or its reply may be waiting here.
        extended = true;
        judgeIn(Math.min(lateMicros, allowedMicros));
      } else {
        check = null;
        route.setSilent(true);
        silences.silent(loop.nowMicros());
        onChange.run();
      }
    }
  }
}
