package dev.headgate.admin.events;

import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.http.Calls;
import dev.headgate.admin.http.Routes;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.events.Call;
import dev.headgate.cluster.events.Figures;
import dev.headgate.cluster.events.Filter;
import dev.headgate.cluster.events.Page;
import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.cluster.events.Times;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.internal.time.OffsetClock;
import dev.headgate.engine.policy.Rule;
import io.vertx.core.Future;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The routes that tell what was refused. */
public final class EventRoutes implements Routes {
  private static final int DEFAULT_LIMIT = 50;
  private static final int MAX_LIMIT = 1000;
  private static final int RECENT_EVENTS = 10;
  private static final int DEFAULT_TOP = 20;
  private static final int MAX_TOP = 50;
  private static final int DEFAULT_BUCKETS = 120;
  private static final int MAX_BUCKETS = 1500;
  private static final int MAX_STREAMS = 100;
  private static final Pattern CURSOR = Pattern.compile("(\\d{1,18})-(\\w{1,32})-(\\d{1,18})");

  private final Node node;
  private final Stores stores;
  private int openStreams;

  public EventRoutes(Node node) {
    this.node = node;
    this.stores = new Stores(node);
  }

  @Override
  public void mount(Router router) {
    router.get("/api/events").handler(this::events);
    router.get("/api/events/stream").handler(this::stream);
    router.get("/api/summary").handler(this::summary);
    router.get("/api/rate-rules/hits").handler(this::hits);
  }

  private void events(RoutingContext context) {
    Field query =
        Parameters.query(context, "hours", "start", "end", "limit", "offset", "before", "export");
    Selection selection = Parameters.selection(query, nowMicros());
    int limit = limit(query, DEFAULT_LIMIT);
    long offset = query.get("offset").whole(0, Integer.MAX_VALUE).orElse(0L);
    StoredEvent.Position before = query.get("before").as(EventRoutes::position).orElse(null);
    Optional<Export.Format> format =
        query.get("export").as(Export.Format::parse).flatMap(parsed -> parsed);
    query.finish();
    if (format.isPresent()) {
      new Export(stores, selection, format.get(), context).start();
      return;
    }
    // One more than was asked for tells whether there is a next page.
    Page.Request request = new Page.Request(selection, before, offset, limit + 1, true);
    Calls.answer(context, stores.page(request).map(page -> pageJson(page, selection, limit)));
  }

  private JsonObject pageJson(Stores.MergedPage page, Selection selection, int limit) {
    List<StoredEvent> events = page.events().subList(0, Math.min(limit, page.events().size()));
    boolean more = limit > 0 && page.events().size() > limit;
    return new JsonObject()
        .put("total", page.count().total())
        .put("total_capped", page.count().capped())
        .put("sampled", page.count().sampled())
        .put("unreachable_nodes", stores.unreachable(page.silent(), selection))
        .put("next", more ? cursor(events.get(limit - 1).position()) : null)
        .put("events", events.stream().map(StoredEvent::toJson).toList());
  }

  private void summary(RoutingContext context) {
    Field query = Parameters.query(context, "hours", "start", "end", "buckets", "top", "limit");
    Selection selection = Parameters.selection(query, nowMicros());
    int buckets = query.get("buckets").integer(1, MAX_BUCKETS).orElse(DEFAULT_BUCKETS);
    int top = query.get("top").integer(1, MAX_TOP).orElse(DEFAULT_TOP);
    int recentEvents = limit(query, RECENT_EVENTS);
    query.finish();
    Buckets timeline = Buckets.fitted(selection, buckets);
    Figures.Request request =
        new Figures.Request(selection, 0, Math.min(timeline.widthMicros(), Times.HOUR), true);
    Future<Stores.Answers<Figures>> figures = stores.askAll(Call.FIGURES, request);
    Future<Stores.MergedPage> recent =
        stores.page(new Page.Request(selection, null, 0, recentEvents, false));
    Calls.answer(
        context,
        Future.all(figures, recent)
            .compose(
                both ->
                    Calls.blocking(
                        context,
                        () ->
                            new Summary(selection, figures.result().given(), top)
                                .toJson(
                                    timeline,
                                    recent.result().events(),
                                    stores.unreachable(figures.result().silent(), selection)))));
  }

  private void hits(RoutingContext context) {
    Field query = Parameters.query(context, "hours", "start", "end", "buckets");
    Selection selection = Parameters.selection(query, nowMicros());
    Optional<Integer> count = query.get("buckets").integer(1, MAX_BUCKETS);
    query.finish();
    Buckets buckets =
        count
            .map(most -> Buckets.evenly(selection, most))
            .orElseGet(() -> Buckets.hourly(selection, MAX_BUCKETS));
    List<Rule> rules =
        node.policies().current().map(active -> active.policy().rules()).orElse(List.of());
    Figures.Request request =
        new Figures.Request(selection, buckets.firstMicros(), buckets.widthMicros(), false);
    Calls.answer(
        context,
        stores
            .askAll(Call.FIGURES, request)
            .compose(
                figures -> {
                  List<String> unreachable = stores.unreachable(figures.silent(), selection);
                  return Calls.blocking(
                      context, () -> RuleHits.toJson(rules, figures.given(), buckets, unreachable));
                }));
  }

  private void stream(RoutingContext context) {
    Field query = Parameters.query(context, "last_event_id", "hours"); // New events are within any.
    List<Filter> filters = Parameters.filters(query);
    String lastId =
        Objects.requireNonNullElse(
            context.request().getHeader("Last-Event-ID"),
            query.get("last_event_id").text().orElse(""));
    query.finish();
    StreamCursor cursor = StreamCursor.parse(lastId);
    if (openStreams == MAX_STREAMS) {
      throw new ApiException(503, "too many streams", "this node serves at most " + MAX_STREAMS);
    }
    openStreams++;
    new EventStream(node, stores, filters, cursor, context.response(), () -> openStreams--)
        .start()
        .onFailure(context::fail);
  }

  private static int limit(Field query, long usual) {
    return (int) Math.min(MAX_LIMIT, query.get("limit").whole(0, Long.MAX_VALUE).orElse(usual));
  }

  private long nowMicros() {
    return OffsetClock.wallMicros(node.clockMicros());
  }

  private static String cursor(StoredEvent.Position position) {
    return position.timeMicros() + "-" + position.store() + "-" + position.number();
  }

  private static StoredEvent.Position position(String cursor) {
    Matcher parts = CURSOR.matcher(cursor);
    if (!parts.matches()) {
      throw new IllegalArgumentException("must be the \"next\" of an earlier page");
    }
    return new StoredEvent.Position(
        Long.parseLong(parts.group(1)), parts.group(2), Long.parseLong(parts.group(3)));
  }
}
