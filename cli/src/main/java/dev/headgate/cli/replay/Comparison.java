package dev.headgate.cli.replay;

import dev.headgate.cli.replay.report.Report;
import dev.headgate.cli.replay.tally.Census;
import dev.headgate.engine.decision.Decision;
import dev.headgate.formats.logs.LoggedRequest;
import java.util.function.Predicate;

/** Tries the old policy on the same requests, and tallies where it and the new one part. */
final class Comparison {
  private static final int OLD = 0;
  private static final int NEW = 1;

  private final Judge old;

  /** How often each policy refused each client that either refused. */
  private final Census refusals = new Census(Replay.MAX_CLIENTS, 2);

  private final Impact newlyRefused = new Impact(Replay.MAX_CLIENTS / 4);
  private final Impact noLongerRefused = new Impact(Replay.MAX_CLIENTS / 4);
  private long refusedBefore;

  Comparison(Judge old) {
    this.old = old;
  }

  void add(LoggedRequest logged, Decision now, Client client) {
    boolean wasAllowed = old.decide(logged).allowed();
    if (!wasAllowed) {
      refusedBefore++;
      refusals.increment(client.key(), OLD);
    }
    if (!now.allowed()) {
      refusals.increment(client.key(), NEW);
    }
    if (wasAllowed != now.allowed()) {
      (wasAllowed ? newlyRefused : noLongerRefused).add(client, now.request().path());
    }
  }

  Report.Against report(Rankings rankings) {
    return new Report.Against(
        refusedBefore,
        refusals.rows().filter(row -> refusals.get(row, OLD) > 0).count() * refusals.weight(),
        change(newlyRefused, OLD, rankings),
        change(noLongerRefused, NEW, rankings));
  }

  boolean isExact() {
    return refusals.weight() == 1 && newlyRefused.isExact() && noLongerRefused.isExact();
  }

  boolean ranOutOfCounters() {
    return old.ranOutOfCounters();
  }

  boolean lostPrecision() {
    return old.lostPrecision();
  }

  /** The clients are those whom the sparing policy never refused. */
  private Report.Change change(Impact impact, int sparing, Rankings rankings) {
    Predicate<Client> spared =
        client -> {
          int row = refusals.find(client.key());
          return row != Census.ABSENT && refusals.get(row, sparing) == 0;
        };
    return new Report.Change(
        impact.requests(),
        refusals.rows().filter(row -> refusals.get(row, sparing) == 0).count() * refusals.weight(),
        rankings.clients(impact, spared),
        rankings.paths(impact));
  }
}
