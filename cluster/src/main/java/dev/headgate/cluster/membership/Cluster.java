package dev.headgate.cluster.membership;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.files.NodeIdentity;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;

/**
 * The nodes that this one works with. A lone node is a cluster of one, so roles need no second code
 * path. No method blocks.
 */
public interface Cluster {

  /** How long a node stays {@link #missing} if it does not return. */
  Duration MISSING_FOR = Duration.ofMinutes(15);

  /** Ends a listener's calls. */
  interface Subscription {
    void cancel();
  }

  /** False for a lone node, which nobody can join and whose maps end with its process. */
  boolean isClustered();

  /**
   * The id and hash key that all {@link #members} share. They never change under a role: a node
   * that must adopt others stops its roles, sets its data aside and starts them afresh.
   */
  NodeIdentity identity();

  Member self();

  /**
   * The live nodes, this one among them, oldest first and in the same order everywhere. A node is
   * listed a moment before its roles serve and after they have stopped, so a message to it may get
   * no answer.
   */
  List<Member> members();

  default List<Member> membersWith(RoleName role) {
    return members().stream().filter(member -> member.has(role)).toList();
  }

  /**
   * The names of the nodes that dropped out without stopping in good order, and that no member has
   * now. They have crashed, or are serving on the other side of a split.
   */
  default List<String> missing() {
    return List.of();
  }

  /** Gives the caller, on its own context, the members now and after each change. */
  Subscription onChange(Consumer<List<Member>> listener);

  /**
   * Tells the caller, on its own context, that the sides of a split have met again. Nodes on both
   * sides hear it, perhaps more than once. By then a key that both sides wrote holds the larger
   * side's value: whoever knows better writes it again.
   */
  Subscription onHeal(Runnable listener);

  /** The same name gives the same map on every member. */
  SharedMap map(String name);
}
