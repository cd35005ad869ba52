package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import dev.headgate.engine.document.Numbers;
import dev.headgate.engine.document.Spelling;
import dev.headgate.engine.match.NamedList;
import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.net.IpRange;
import dev.headgate.engine.net.IpSet;
import dev.headgate.engine.policy.Access.AutoBlock;
import dev.headgate.engine.policy.Access.Entry;
import dev.headgate.engine.policy.Access.Terms;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the {@code access} section. */
final class AccessReader {
  /** Each different set of terms is one more search for every request. */
  private static final int MAX_TERMS = 1000;

  private final Map<String, NamedList> lists;
  private final List<Rule> rules;
  private long rangesFromLists;

  AccessReader(Map<String, NamedList> lists, List<Rule> rules) {
    this.lists = lists;
    this.rules = rules;
  }

  Access read(Field access) {
    access.withOnly("deny", "allow", "auto_block");
    return new Access(
        entries(access.get("deny"), List.of("ip", "until", "note", "service")),
        entries(access.get("allow"), List.of("ip", "until", "note", "service", "rules", "author")),
        autoBlock(access.get("auto_block")));
  }

  private List<Entry> entries(Field section, List<String> fields) {
    Map<Terms, List<IpRange>> byTerms = new LinkedHashMap<>();
    for (Field item : section.items()) {
      boolean detailed = item.node().isObject();
      Terms terms = detailed ? terms(item.withOnly(fields)) : Terms.ALWAYS;
      List<IpRange> ranges = byTerms.computeIfAbsent(terms, first -> new ArrayList<>());
      Field addresses =
          detailed ? item.get("ip").required("give an address, a range or a $list") : item;
      addresses.each(address -> address.as(this::ranges)).forEach(ranges::addAll);
    }
    if (byTerms.size() > MAX_TERMS) {
      section.report(
          "has more than "
              + MAX_TERMS
              + " different expiries and scopes; remove those that have lapsed");
    }
    return byTerms.entrySet().stream()
        .map(group -> new Entry(IpSet.of(group.getValue()), group.getKey()))
        .toList();
  }

  private Terms terms(Field entry) {
    entry.get("note").text();
    entry.get("author").text();
    if (entry.get("rules").node().isArray() && entry.get("rules").node().isEmpty()) {
      entry
          .get("rules")
          .report("is empty; name the rules to skip, or leave it out to skip them all");
    }
    return new Terms(
        entry.get("service").as(HostPattern::parse).orElse(HostPattern.ANY),
        entry.get("until").instant().map(Instant::toEpochMilli).orElse(Long.MAX_VALUE),
        Set.copyOf(entry.get("rules").each(item -> item.as(this::ruleId))));
  }

  private String ruleId(String reference) {
    return RuleNames.find(rules, reference)
        .map(Rule::id)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "there is no rule "
                        + Field.quote(reference)
                        + "; "
                        + Spelling.hint(reference, rules.stream().map(Rule::name).toList())));
  }

  private List<IpRange> ranges(String text) {
    if (!text.startsWith("$")) {
      return List.of(IpRange.parse(text));
    }
    NamedList list = lists.get(text.substring(1));
    if (list == null) {
      throw new IllegalArgumentException(
          "there is no list "
              + Field.quote(text)
              + "; "
              + Spelling.hint(text.substring(1), lists.keySet()));
    }
    if (rangesFromLists + list.entries().size() > Lists.MAX_ENTRIES) {
      throw new IllegalArgumentException(
          "with "
              + text
              + ", the lists that access names have more than "
              + Numbers.grouped(Lists.MAX_ENTRIES)
              + " entries");
    }
    rangesFromLists += list.entries().size();
    return list.addresses().ranges();
  }

  private static @Nullable AutoBlock autoBlock(Field field) {
    if (!field.isPresent()) {
      return null;
    }
    field.withOnly("violations", "duration");
    return new AutoBlock(
        field.get("violations").whole(1, QuotaReader.MAX_EVENTS).orElse(100L),
        field.get("duration").duration().orElse(Duration.ofHours(1)));
  }
}
