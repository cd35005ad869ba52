package dev.headgate.cluster.membership.grid;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.files.Lineage.Past;
import dev.headgate.cluster.files.NodeIdentity;
import dev.headgate.cluster.membership.grid.Greeting.Phase;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GreetingTest {
  private static final Instant NOW = Instant.parse("2030-01-01T00:00:00Z");

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    // The cluster's age in minutes, and has it a policy; the newcomer's, its phase and whom it
    // knew.
    "a newcomer adapts,                       60, true,  600, true,  JOINING, founder, false",
    "a cluster with nothing to lose gives way, 60, false,   1, true,  JOINING, nobody,  true",
    "but not to one with nothing either,       1, false, 600, false, RUNNING, founder, false",
    "a node that lost its disk started first,  1, true,  600, true,  JOINING, founder, true",
    "a new node missed the running cluster,    1, true,  600, true,  RUNNING, nobody,  true",
    "an old stranger joins a new cluster,      1, true,  600, true,  JOINING, nobody,  false",
    "of two new clusters the older stays,      2, true,    1, true,  RUNNING, founder, false"
  })
  void whichOfTwoClustersGivesWay(
      String story,
      int age,
      boolean hasPolicy,
      int itsAge,
      boolean itHasPolicy,
      Phase itsPhase,
      String itKnew,
      boolean yields) {
    Greeting judge = greeting(Phase.RUNNING, age, new Past(hasPolicy, List.of()));
    Greeting newcomer = greeting(itsPhase, itsAge, new Past(itHasPolicy, List.of(itKnew)));

    assertThat(judge.yieldsTo(Greeting.fromJson(newcomer.toJson()), NOW))
        .as(story)
        .isEqualTo(yields);
  }

  private static Greeting greeting(Phase phase, int minutesOld, Past past) {
    NodeIdentity identity =
        NodeIdentity.create("founder", NOW.minus(Duration.ofMinutes(minutesOld)));
    return new Greeting("id", phase, identity, past, false, 0);
  }
}
