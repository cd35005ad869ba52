package dev.headgate.admin.api;

import static java.util.Comparator.comparingLong;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.http.Caller;
import dev.headgate.admin.http.Calls;
import dev.headgate.admin.http.Routes;
import dev.headgate.cluster.Node;
import dev.headgate.cluster.bans.Bans;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.BanList;
import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.net.IpAddress;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** {@code /api/bans}. Bans are no part of the policy: they hold at once, without a deploy. */
public final class BanRoutes implements Routes {
  private final Node node;

  public BanRoutes(Node node) {
    this.node = node;
  }

  @Override
  public void mount(Router router) {
    router.get("/api/bans").handler(this::list);
    router.post("/api/bans").handler(this::impose);
    router.delete("/api/bans/:ban").handler(this::lift);
  }

  private void list(RoutingContext context) {
    Field query = Calls.query(context).withOnly("search", "limit", "offset");
    String search = query.get("search").text().orElse("").toLowerCase(Locale.ROOT);
    long limit = query.get("limit").whole(1, Integer.MAX_VALUE).orElse(Long.MAX_VALUE);
    long offset = query.get("offset").whole(0, Integer.MAX_VALUE).orElse(0L);
    query.finish();
    Calls.answer(
        context,
        find(context, ban -> mentions(ban, search))
            .map(
                found -> {
                  context.response().putHeader("X-Total-Count", Integer.toString(found.size()));
                  // Described one by one as they are written, since all at once take 1 KB each.
                  Iterable<JsonObject> page =
                      () -> found.stream().skip(offset).limit(limit).map(Bans::describe).iterator();
                  return page;
                }));
  }

  private void impose(RoutingContext context) {
    Calls.answer(context, 201, Calls.body(context).compose(body -> impose(body, context)));
  }

  private Future<JsonObject> impose(Document body, RoutingContext context) {
    Ban ban = BanReader.read(body, policy(), nowMillis());
    boolean untilDate = BanReader.endsAtADate(body);
    return change(
            List.of(ban),
            list -> {
              if (untilDate) {
                list.imposeUntilDate(ban);
              } else {
                list.impose(ban);
              }
            })
        .compose(
            imposed -> {
              if (!imposed) {
                throw new ApiException(
                    507, "too many bans", "lift some, or put the addresses in access.deny");
              }
              audit("banned", ban, context);
              return node.bans().told().map(Bans.describe(ban));
            });
  }

  private void lift(RoutingContext context) {
    String named = requireNonNull(context.pathParam("ban"));
    IpAddress address = IpAddress.parse(named);
    String label = address == null ? named : policy().label(address);
    Calls.answer(
        context,
        find(context, ban -> ban.label().equals(label) || ban.subject().id().equals(named))
            .compose(
                found -> {
                  if (found.isEmpty()) {
                    throw new ApiException(
                        404,
                        "ban not found",
                        "no ban in force has the id or label " + Field.quote(named));
                  }
                  return change(
                          found,
                          list -> found.forEach(ban -> list.lift(ban.subject(), nowMillis())))
                      .compose(
                          lifted ->
                              Future.join(found.stream().map(ban -> pardon(ban, context)).toList()))
                      .compose(pardoned -> node.bans().told())
                      .map(
                          JsonObject.of(
                              "status",
                              "lifted",
                              "bans",
                              found.stream().map(Bans::describe).toList()));
                }));
  }

  private Future<Void> pardon(Ban ban, RoutingContext context) {
    Promise<Void> done = Promise.promise();
    policy()
        .pardon(
            ban,
            Limiters.ledger(node),
            reached -> {
              if (reached) {
                done.complete();
              } else {
                done.fail(
                    new ApiException(
                        503,
                        "counters out of reach",
                        "the ban is lifted, but its count stands and may bring it back"));
              }
            });
    audit("ban_lifted", ban, context);
    return done.future();
  }

  /** Newest first. The list may be too long for an event loop. */
  private Future<List<Ban>> find(RoutingContext context, Predicate<Ban> wanted) {
    long nowMillis = nowMillis();
    return Calls.blocking(
        context,
        () ->
            node.bans().list().inForce(nowMillis).stream()
                .filter(wanted)
                .sorted(comparingLong(Ban::stampMillis).reversed())
                .toList());
  }

  private static boolean mentions(Ban ban, String text) {
    return Stream.of(ban.label(), ban.reason(), ban.rule() == null ? "" : ban.rule().name())
        .anyMatch(part -> part.toLowerCase(Locale.ROOT).contains(text));
  }

  private Future<Boolean> change(List<Ban> bans, Consumer<BanList> change) {
    Context caller = node.vertx().getOrCreateContext();
    Set<Ban.Subject> subjects = bans.stream().map(Ban::subject).collect(toSet());
    return Future.fromCompletionStage(
            node.bans().saveThenApply(subjects, change).toCompletionStage(), caller)
        .recover(
            failure ->
                Future.failedFuture(
                    failure instanceof IOException cause
                        ? new ApiException(
                            507,
                            "not saved",
                            "cannot write to the data directory: "
                                + UserFiles.reason(cause)
                                + "; nothing was changed")
                        : failure));
  }

  private void audit(String kind, Ban ban, RoutingContext context) {
    Caller caller = Caller.of(context);
    node.audit()
        .record(
            kind, Bans.describe(ban).put("author", caller.name()).put("address", caller.address()));
  }

  private long nowMillis() {
    return node.now().toEpochMilli();
  }

  private CompiledPolicy policy() {
    return node.policies()
        .current()
        .orElseThrow(() -> new ApiException(503, "not ready", "the node has no policy yet"))
        .compiled();
  }
}
