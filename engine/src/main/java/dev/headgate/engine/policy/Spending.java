package dev.headgate.engine.policy;

import dev.headgate.engine.match.Match;
import dev.headgate.engine.match.Need;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import org.jspecify.annotations.Nullable;

/**
 * What a matching request spends, and when that is known.
 *
 * @param cost what must be left for a request to pass, and what it spends unless the upstream says
 * @param costHeader the response header in which the upstream reports the cost
 * @param countWhen null if every matching request counts
 * @param reserve whether the cost is taken up front, and returned if the response does not count
 */
public record Spending(
    long cost,
    @Nullable String costHeader,
    @Nullable Match countWhen,
    boolean countsByResponse,
    boolean reserve,
    boolean exemptsWebSockets) {
  public static final Spending ONE_EACH = new Spending(1, null, null, false, false, false);

  static Spending of(
      long cost,
      @Nullable String costHeader,
      @Nullable Match countWhen,
      boolean reserve,
      boolean exemptsWebSockets) {
    boolean byResponse = countWhen != null && countWhen.needs().contains(Need.RESPONSE);
    return new Spending(cost, costHeader, countWhen, byResponse, reserve, exemptsWebSockets);
  }

  public boolean dependsOnResponse() {
    return countsByResponse || costHeader != null;
  }

  /** The cost of this request, which may weigh more than one. */
  public long costOf(Request request) {
    return Math.min(cost * request.weight(), QuotaReader.MAX_EVENTS);
  }

  /** Whether the request spends before it goes upstream. */
  public boolean spendsUpFront(Request request) {
    if (countsByResponse) {
      return reserve;
    }
    return (costHeader == null || reserve) && (countWhen == null || countWhen.test(request));
  }

  /**
   * What the request owes in all, now that it has its response. Without one, what was reserved is
   * kept, so that leaving early wins nothing.
   */
  public long owed(Request request) {
    if (countsByResponse && request.responseStatus() == 0) {
      return reserve ? costOf(request) : 0;
    }
    boolean exempt = exemptsWebSockets && request.responseStatus() == 101;
    if (exempt || (countWhen != null && !countWhen.test(request))) {
      return 0;
    }
    Headers response = request.responseHeaders();
    String reported = costHeader == null || response == null ? null : response.first(costHeader);
    if (reported == null || !reported.strip().matches("\\d{1,18}(\\.\\d{1,18})?")) {
      return costOf(request);
    }
    return (long)
        Math.min(Math.ceil(Double.parseDouble(reported)), (double) QuotaReader.MAX_EVENTS);
  }
}
