package dev.headgate.engine.policy;

import dev.headgate.engine.net.HostPattern;
import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.net.IpSet;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The addresses that are turned away, or let past, before any rule is asked. */
public record Access(List<Entry> deny, List<Entry> allow, @Nullable AutoBlock autoBlock) {

  /** Addresses with the same terms; however many there are, they take one search. */
  public record Entry(IpSet addresses, Terms terms) {
    public boolean holds(IpAddress client, String host, long nowMillis) {
      return nowMillis < terms.untilMillis()
          && addresses.contains(client)
          && terms.service().matches(host);
    }
  }

  /**
   * Where and how long an entry holds.
   *
   * @param ruleIds the rules that an allowance skips; if empty, it skips everything
   */
  public record Terms(HostPattern service, long untilMillis, Set<String> ruleIds) {
    static final Terms ALWAYS = new Terms(HostPattern.ANY, Long.MAX_VALUE, Set.of());
  }

  /** Bans an address that is refused so many times in a row. */
  public record AutoBlock(long violations, Duration duration) {}

  Access withoutTemporaryEntries() {
    return new Access(permanent(deny), permanent(allow), autoBlock);
  }

  private static List<Entry> permanent(List<Entry> entries) {
    return entries.stream().filter(entry -> entry.terms().untilMillis() == Long.MAX_VALUE).toList();
  }
}
