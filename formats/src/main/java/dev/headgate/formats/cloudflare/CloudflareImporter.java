package dev.headgate.formats.cloudflare;

import com.fasterxml.jackson.databind.JsonNode;
import dev.headgate.engine.document.Field;
import dev.headgate.formats.Importer;
import dev.headgate.formats.Source;
import dev.headgate.formats.Translation;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumMap;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Finds Cloudflare's custom and rate-limiting rules in any of its envelopes, and orders them. */
public final class CloudflareImporter implements Importer {
  private static final String RATE_PHASE = "http_ratelimit";
  private static final Set<String> PHASES = Set.of("", RATE_PHASE, "http_request_firewall_custom");

  public static boolean recognises(JsonNode node) {
    if (node.isArray()) {
      return node.valueStream().anyMatch(CloudflareImporter::recognises);
    }
    return node.has("phase")
        || (node.has("result") && (node.has("success") || node.get("result").isContainerNode()))
        || (isRule(node) && !node.has("events") && !node.has("name"))
        || (node.path("rules").isArray() && recognises(node.get("rules")));
  }

  private static boolean isRule(JsonNode node) {
    return node.has("expression") || node.has("ratelimit") || node.path("filter").has("expression");
  }

  @Override
  public void read(List<Source> sources, Translation translation) {
    List<CloudflareRule> rules = new ArrayList<>();
    for (Source source : sources) {
      Field root = translation.open(source);
      if (root.node().path("lists").isObject()) {
        translation.merge("lists", source, root.get("lists"));
      }
      unwrap(root, source, rules, translation);
      root.finish();
    }
    // Cloudflare runs custom rules first, and a skip among them exempts from what it names.
    Set<CloudflareRule.Stage> all = EnumSet.allOf(CloudflareRule.Stage.class);
    Map<CloudflareRule.Stage, List<String>> skipped = new EnumMap<>(CloudflareRule.Stage.class);
    Map<String, Integer> counters = new HashMap<>();
    rules.sort(Comparator.comparing(CloudflareRule::stage));
    for (CloudflareRule rule : rules) {
      List<String> unless = skipped.getOrDefault(rule.stage(), List.of());
      if (!rule.isSkip() || rule.skips().equals(all)) {
        rule.translate(unless, counters);
      } else if (rule.skips().isEmpty() || !rule.isEnabled()) {
        translation.report().passOver("skip");
      } else {
        String reached = rule.guard(unless);
        rule.skips()
            .forEach(
                stage -> skipped.computeIfAbsent(stage, first -> new ArrayList<>()).add(reached));
      }
    }
  }

  private static void unwrap(
      Field field, Source source, List<CloudflareRule> rules, Translation translation) {
    JsonNode node = field.node();
    if (node.isArray()) {
      field.items().forEach(item -> unwrap(item, source, rules, translation));
    } else if (node.has("success") && !node.get("success").asBoolean()) {
      field.get("success").report("this is an error from Cloudflare's API, and holds no rules");
    } else if (node.has("result")) {
      unwrap(field.get("result"), source, rules, translation);
    } else if (!PHASES.contains(node.path("phase").asText(""))) {
      translation.report().passOver(node.get("phase").asText());
    } else if (node.has("rules")) {
      unwrap(field.get("rules"), source, rules, translation);
    } else if (isRule(node)) {
      rules.add(new CloudflareRule(source, field, rules.size() + 1, translation));
    } else if (node.has("phase")) {
      translation
          .report()
          .warn(
              source.placeOf(field),
              "this ruleset lists no rules; if it has some, fetch it by its id");
    } else if (field.isPresent()) {
      translation
          .report()
          .lost(source.placeOf(field), "not a rule that Headgate can read: it has no expression");
    }
  }
}
