package dev.headgate.rules;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ServiceGateTest {
  private final ServiceGate gate = new ServiceGate();
  private final List<String> admitted = new ArrayList<>();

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
  void theQueueIsBounded() {
    for (int i = 0; i < 1 + ServiceGate.MAX_WAITING; i++) {
      assertThat(gate.join(1)).isNotNull();
    }
    assertThat(gate.join(1)).isNull();
  }

  @Test
  void aRaisedCapacityAdmitsTheQueueFirst() {
    join("first", 1);
    join("second", 1);
    join("third", 2);
    assertThat(admitted).containsExactly("first", "second");
  }

  private ServiceGate.Ticket join(String name, int capacity) {
    ServiceGate.Ticket ticket = gate.join(capacity);
    ticket.whenAdmitted(() -> admitted.add(name));
    return ticket;
  }
}
