package dev.headgate.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ServiceGateTest {
  private final ServiceGate gate = new ServiceGate();
  private final List<String> admitted = new ArrayList<>();
  private final List<String> turnedAway = new ArrayList<>();

  @Test
  void placesGoInOrderOfArrivalToThoseStillWaiting() {
    ServiceGate.Ticket first = join("first", 1);
    join("gone", 1).leave();
    ServiceGate.Ticket second = join("second", 1);
    join("third", 1);
    first.leave();
    first.leave();
    assertThat(admitted).containsExactly("first", "second");
    second.leave();
    assertThat(admitted).containsExactly("first", "second", "third");
  }

  @Test
  void aFullQueueTurnsAwayItsLowestPriority() {
    for (int i = 0; i < 1 + ServiceGate.MAX_WAITING; i++) {
      join("free " + i, 1);
    }
    join("late", 1);
    join("premium", 1, 5);
    assertThat(turnedAway).containsExactly("late", "free " + ServiceGate.MAX_WAITING);
  }

  @Test
  void aHigherPriorityGoesFirst() {
    ServiceGate.Ticket first = join("first", 1);
    join("free", 1, 1);
    join("premium", 1, 5);
    first.leave();
    assertThat(admitted).containsExactly("first", "premium");
  }

  @Test
  void aRaisedCapacityAdmitsTheQueueFirst() {
    join("first", 1);
    join("second", 1);
    join("third", 2);
    assertThat(admitted).containsExactly("first", "second");
  }

  private ServiceGate.Ticket join(String name, int capacity) {
    return join(name, capacity, 0);
  }

  private ServiceGate.Ticket join(String name, int capacity, int priority) {
    return gate.join(capacity, priority, in -> (in ? admitted : turnedAway).add(name));
  }
}
