package dev.headgate.admin.policy;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.admin.http.ApiException;
import dev.headgate.admin.http.Caller;
import dev.headgate.cluster.policy.StoredJson;
import io.vertx.core.json.JsonObject;
import io.vertx.ext.web.RoutingContext;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Who changes the policy, and how.
 *
 * @param action the call, such as {@code PUT /api/policy}, for the audit log
 * @param ifMatch the tags of which the caller expects one, or null
 */
public record Editor(String name, String address, String action, @Nullable String ifMatch) {

  public static Editor of(RoutingContext context) {
    Caller caller = Caller.of(context);
    return new Editor(
        caller.name(),
        caller.address(),
        context.request().method() + " " + context.request().path(),
        context.request().getHeader("If-Match"));
  }

  /** The node itself, acting for a file, a setting or the bus. */
  static Editor internal(String name) {
    return new Editor(name, "", name, null);
  }

  public static String tagOf(JsonNode value) {
    return '"' + StoredJson.hash(value).substring(0, 32) + '"';
  }

  /** Throws 412 if the caller has set a condition, and has seen none of these as they are now. */
  void requireSeen(JsonNode... values) {
    if (ifMatch == null) {
      return;
    }
    // A proxy that compresses an answer makes its tag weak, and people leave the quotes out.
    Set<String> given =
        Stream.of(ifMatch.split(","))
            .map(tag -> '"' + tag.strip().replaceFirst("^W/", "").replace("\"", "") + '"')
            .collect(Collectors.toSet());
    if (!given.contains("\"*\"")
        && Stream.of(values).map(Editor::tagOf).noneMatch(given::contains)) {
      throw new ApiException(
          412,
          "precondition failed",
          "it has changed since you read it; read it again, and repeat your edit");
    }
  }

  JsonObject toAudit() {
    JsonObject fields = JsonObject.of("author", name, "via", action);
    return address.isEmpty() ? fields : fields.put("address", address);
  }
}
