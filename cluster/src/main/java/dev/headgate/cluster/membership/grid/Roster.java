package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.membership.Cluster.Subscription;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Context;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The current members, and those who want to hear of changes. */
final class Roster {
  private static final Logger log = LoggerFactory.getLogger(Roster.class);

  private final Member self;
  private final Set<Listener> changeListeners = new CopyOnWriteArraySet<>();
  private final Set<Listener> healListeners = new CopyOnWriteArraySet<>();
  private volatile List<Member> members;

  Roster(Member self) {
    this.self = self;
    this.members = List.of(self);
  }

  List<Member> members() {
    return members;
  }

  synchronized Subscription onChange(Context context, Consumer<List<Member>> action) {
    Listener listener = new Listener(changeListeners, context, action);
    changeListeners.add(listener);
    listener.tell(members);
    return listener;
  }

  Subscription onHeal(Context context, Runnable action) {
    Listener listener = new Listener(healListeners, context, members -> action.run());
    healListeners.add(listener);
    return listener;
  }

  synchronized void update(List<Member> next) {
    List<Member> before = members;
    if (next.equals(before) || !next.contains(self)) {
      return;
    }
    members = next;
    logMissing(next, before, "is in the cluster");
    logMissing(before, next, "is out of the cluster");
    changeListeners.forEach(listener -> listener.tell(next));
  }

  synchronized void healed() {
    healListeners.forEach(listener -> listener.tell(members));
  }

  private void logMissing(List<Member> these, List<Member> from, String what) {
    these.stream()
        .filter(member -> !from.contains(member))
        .forEach(member -> log.info("Node {} {}; {} in all", member.name(), what, members.size()));
  }

  private static final class Listener implements Subscription {
    private final Set<Listener> group;
    private final Context context;
    private final Consumer<List<Member>> action;

    Listener(Set<Listener> group, Context context, Consumer<List<Member>> action) {
      this.group = group;
      this.context = context;
      this.action = action;
    }

    @Override
    public void cancel() {
      group.remove(this);
    }

    void tell(List<Member> members) {
      context.runOnContext(
          now -> {
            if (group.contains(this)) {
              action.accept(members);
            }
          });
    }
  }
}
