package dev.headgate.admin.events;

import dev.headgate.admin.http.Calls;
import dev.headgate.cluster.events.Page;
import dev.headgate.cluster.events.Selection;
import dev.headgate.cluster.events.StoredEvent;
import dev.headgate.engine.document.Field;
import dev.headgate.engine.internal.heap.HeapShare;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Writes every event of a selection, newest first, a page at a time and no faster than it is read.
 */
final class Export {
  /** An event can take 7 KB, and a page is copied several times on its way. */
  private static final int EVENTS_PER_PAGE = HeapShare.items(256, 7 << 10, 1000);

  private static final List<String> COLUMNS =
      List.of(
          "id",
          "timestamp",
          "event_type",
          "rule_id",
          "rule_name",
          "action",
          "client_ip",
          "key",
          "service",
          "method",
          "uri",
          "path",
          "protocol",
          "is_blocked",
          "response_status",
          "user_agent",
          "country",
          "node",
          "request_id",
          "weight");

  /** A spreadsheet runs a cell that starts so, and some split a line at a semicolon or a tab. */
  private static final Pattern FORMULA =
      Pattern.compile("(^|[;\\t\\r\\n])(?=[\\s\"]*[=+\\-@＝＋－＠])");

  enum Format {
    JSON("application/json"),
    JSONL("application/x-ndjson"),
    CSV("text/csv; charset=utf-8");

    private final String contentType;

    Format(String contentType) {
      this.contentType = contentType;
    }

    static Optional<Format> parse(String text) {
      return switch (text.toLowerCase(Locale.ROOT)) {
        case "false" -> Optional.empty();
        case "true", "json" -> Optional.of(JSON);
        case "jsonl" -> Optional.of(JSONL);
        case "csv" -> Optional.of(CSV);
        default -> throw new IllegalArgumentException("must be one of true, jsonl and csv");
      };
    }
  }

  private final Stores stores;
  private final Selection selection;
  private final Format format;
  private final RoutingContext context;
  private final HttpServerResponse response;
  private boolean sampled;
  private long written;

  Export(Stores stores, Selection selection, Format format, RoutingContext context) {
    this.stores = stores;
    this.selection = selection;
    this.format = format;
    this.context = context;
    this.response = context.response();
  }

  void start() {
    continueAfter(null);
  }

  static String csvCell(String text) {
    String inert = FORMULA.matcher(text).replaceAll("$1'");
    return inert.chars().anyMatch(c -> "\",;\t\r\n".indexOf(c) >= 0)
        ? '"' + inert.replace("\"", "\"\"") + '"'
        : inert;
  }

  private void continueAfter(StoredEvent.@Nullable Position last) {
    stores
        .page(new Page.Request(selection, last, 0, EVENTS_PER_PAGE, last == null))
        .compose(page -> write(page, last == null))
        .onFailure(context::fail);
  }

  private Future<Void> write(Stores.MergedPage page, boolean first) {
    if (!page.silent().isEmpty()) {
      // It may have answered for earlier pages, and the head that could say so has gone.
      throw Stores.unavailable("no answer from " + String.join(", ", page.silent()));
    }
    if (first) {
      sampled = page.count().sampled();
      response
          .setChunked(true)
          .putHeader(HttpHeaders.CONTENT_TYPE, format.contentType)
          .putHeader(
              HttpHeaders.CONTENT_DISPOSITION,
              "attachment; filename=\"events." + Field.word(format) + '"')
          .putHeader(HttpHeaders.CACHE_CONTROL, "no-store")
          .putHeader("X-Content-Type-Options", "nosniff")
          .putHeader("Headgate-Sampled", Boolean.toString(sampled))
          .putHeader(
              "Headgate-Unreachable-Nodes",
              Integer.toString(stores.unreachable(List.of(), selection).size()));
    }
    boolean last = page.events().size() < EVENTS_PER_PAGE;
    return Calls.blocking(
            context, () -> (first ? head() : "") + render(page.events()) + (last ? foot() : ""))
        .compose(
            text ->
                last
                    ? response.end(text)
                    : response.write(text).onSuccess(sent -> continueAfter(page.last())));
  }

  private String head() {
    return switch (format) {
      case JSON -> "{\"events\":[";
      case JSONL -> "";
      case CSV -> String.join(",", COLUMNS) + "\r\n";
    };
  }

  private String foot() {
    return format == Format.JSON
        ? "],\"total\":" + written + ",\"sampled\":" + sampled + "}\n"
        : "";
  }

  private String render(List<StoredEvent> events) {
    StringBuilder text = new StringBuilder();
    for (StoredEvent event : events) {
      JsonObject json = event.toJson();
      text.append(
          switch (format) {
            case JSON -> (written == 0 ? "" : ",") + json.encode();
            case JSONL -> json.encode() + "\n";
            case CSV ->
                COLUMNS.stream()
                    .map(column -> csvCell(json.getValue(column).toString()))
                    .collect(Collectors.joining(",", "", "\r\n"));
          });
      written++;
    }
    return text.toString();
  }
}
