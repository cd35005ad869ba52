package dev.headgate.cluster.events;

import io.vertx.core.json.JsonObject;

/**
 * One request that a rule refused or logged. Text that is unknown is empty.
 *
 * @param weight how many events this one stands for: more than 1 only in a flood
 * @param key whom the rule counted, as a fingerprint where that may be a credential
 * @param uri the target as it was sent, with secrets masked
 * @param path the path as rules see it
 */
public record Event(
    long timeMicros,
    Series series,
    long weight,
    String client,
    String key,
    String service,
    String method,
    String uri,
    String path,
    String protocol,
    int status,
    String userAgent,
    String country,
    String node,
    String requestId) {

  public Event standingFor(long count) {
    return new Event(
        timeMicros,
        series,
        count,
        client,
        key,
        service,
        method,
        uri,
        path,
        protocol,
        status,
        userAgent,
        country,
        node,
        requestId);
  }

  /** The public form. */
  public JsonObject toJson() {
    return new JsonObject()
        .put("timestamp", Times.format(timeMicros))
        .put("event_type", series.type().word())
        .put("rule_id", series.ruleId())
        .put("rule_name", series.ruleName())
        .put("action", series.action())
        .put("client_ip", client)
        .put("key", key)
        .put("service", service)
        .put("method", method)
        .put("uri", uri)
        .put("path", path)
        .put("protocol", protocol)
        .put("is_blocked", series.type().refuses())
        .put("response_status", status)
        .put("user_agent", userAgent)
        .put("country", country)
        .put("node", node)
        .put("request_id", requestId)
        .put("weight", weight);
  }
}
