package dev.headgate.cluster.membership.grid;

import com.hazelcast.core.HazelcastInstance;
import com.hazelcast.core.HazelcastInstanceAware;
import com.hazelcast.core.LifecycleEvent;
import com.hazelcast.core.LifecycleListener;
import com.hazelcast.logging.LogEvent;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.logging.Level;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Notices that members with different secrets have met. Hazelcast says so only in its log, and the
 * one that was turned away goes on to found a cluster of its own. As a lifecycle listener, this is
 * handed the instance before the join begins.
 */
final class Refusals implements LifecycleListener, HazelcastInstanceAware {
  private static final Logger log = LoggerFactory.getLogger(Refusals.class);
  private static final String ADDRESS = "\\[([^\\]]+)](:\\d+)";
  private static final Pattern BY_THEM =
      Pattern.compile("could not join cluster at node: " + ADDRESS + ".*different cluster-name");
  private static final Pattern BY_US =
      Pattern.compile("invalid join request from " + ADDRESS + ".*part of different cluster");
  private static final int MAX_TOLD = 100;

  private final Set<String> told = ConcurrentHashMap.newKeySet();
  private volatile @Nullable String refuser;

  /** The address of a member that turned this one away. */
  Optional<String> refuser() {
    return Optional.ofNullable(refuser);
  }

  @Override
  public void setHazelcastInstance(HazelcastInstance instance) {
    instance.getLoggingService().addLogListener(Level.WARNING, this::read);
  }

  @Override
  public void stateChanged(LifecycleEvent event) {}

  private void read(LogEvent event) {
    String line = String.valueOf(event.getLogRecord().getMessage());
    addressIn(line, BY_THEM).ifPresent(address -> refuser = address);
    addressIn(line, BY_US)
        .filter(address -> told.size() < MAX_TOLD && told.add(address))
        .ifPresent(address -> log.warn("Turned {} away: it has another cluster secret", address));
  }

  private static Optional<String> addressIn(String line, Pattern form) {
    Matcher found = form.matcher(line);
    return found.find() ? Optional.of(found.group(1) + found.group(2)) : Optional.empty();
  }
}
