package dev.headgate.cluster.internal.counting;

import dev.headgate.cluster.counting.wire.Standing;
import dev.headgate.cluster.counting.wire.WireReader;
import dev.headgate.cluster.counting.wire.WireWriter;
import dev.headgate.engine.counter.Charge;
import dev.headgate.engine.counter.Counters.Outcome;
import io.vertx.core.buffer.Buffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Asks a limiter what it serves, and for the {@link SpentKeys} after a cursor. Release 0.1.0 sends
 * an empty probe, ignores the body of one, and reads no further than the standing.
 *
 * <pre>
 * probe: cursor all
 * reply: standing cursor more charges answers age...
 * </pre>
 */
public final class Probe {
  /** Each member's: takes the id of a limiter that has news, and should be probed. */
  public static final String NEWS = "headgate.private.limiter-news";

  record Page(List<SpentKey> keys, long cursor, boolean more) {}

  /** A limiter of release 0.1.0 gives no page. */
  record Reply(Standing standing, @Nullable Page page) {}

  private Probe() {}

  static Buffer ask(long cursor, boolean all) {
    return new WireWriter().number(cursor).flag(all).toBuffer();
  }

  public static Buffer reply(Buffer probe, Standing standing, SpentKeys spent, long nowMicros) {
    WireReader in = new WireReader(probe);
    if (!in.hasMore()) {
      return standing.encode();
    }
    Page page = spent.page(in.number(), in.flag());
    List<Charge> answers = page.keys().stream().map(SpentKey::answer).toList();
    WireWriter out = new WireWriter().number(page.cursor()).flag(page.more());
    out.charges(answers).answers(Outcome.REFUSED, answers);
    page.keys().forEach(key -> out.number(Math.max(0, nowMicros - key.atMicros())));
    return standing.encode().appendBuffer(out.toBuffer());
  }

  /**
   * The reply was made at some time between the two given. Refusals are dated by the first and
   * retractions by the second, so that a delay never lets a refusal overtake its retraction. Waits
   * run from the second, so that none ends early.
   */
  static Reply read(Buffer reply, long askedMicros, long nowMicros) {
    WireReader in = new WireReader(reply);
    Standing standing = new Standing(in.fixed(), in.bits());
    if (!in.hasMore()) {
      return new Reply(standing, null);
    }
    long cursor = in.number();
    boolean more = in.flag();
    List<Charge> answers = in.charges();
    in.answers(answers);
    List<SpentKey> keys = new ArrayList<>();
    for (Charge answer : answers) {
      long early = answer.over() ? nowMicros - askedMicros : 0;
      answer.answer(
          answer.over(),
          answer.used(),
          answer.remaining(),
          answer.resetMicros() + early,
          answer.waitMicros() + early);
      keys.add(new SpentKey(answer, nowMicros - early - in.number()));
    }
    return new Reply(standing, new Page(keys, cursor, more));
  }
}
