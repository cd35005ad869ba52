package dev.headgate.limiter.simulation;

import static dev.headgate.limiter.simulation.Timeline.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;

import dev.headgate.engine.policy.Global.OnLimiterFailure;
import java.util.Collections;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SimulationTest {
  private static final int SEEDS_FOR_EACH_FAULT = 20;

  @ParameterizedTest
  @EnumSource(Fault.class)
  void everyPromiseHolds(Fault fault) {
    for (int round = 0; round < SEEDS_FOR_EACH_FAULT; round++) {
      Simulation run = new Simulation(Simulation.seedOf(fault, round));
      assertThatNoException().isThrownBy(run::run);
    }
  }

  @Test
  void everyPromiseHoldsInASplitOfFiftyNodes() {
    assertThat(new Simulation(Simulation.seedOf(Fault.SPLIT, 0)).run(50).nodes()).isEqualTo(50);
  }

  @Test
  void aSeedAlwaysGivesTheSameRun() {
    long seed = Simulation.seedOf(Fault.MIXED, 0);
    assertThat(new Simulation(seed).run()).isEqualTo(new Simulation(seed).run());
  }

  @Test
  void anIdleNodeSendsFewerThanTwoMessagesASecond() {
    Timeline time = new Timeline(1);
    SimulatedCluster cluster = new SimulatedCluster(time, Simulation.terms(OnLimiterFailure.LOCAL));
    cluster.join(Collections.nCopies(8, SimulatedCluster.BOTH_ROLES));
    time.run(10 * SECOND);
    long before = cluster.network().messages();

    time.run(30 * SECOND);

    assertThat(cluster.isHealthy()).isTrue();
    assertThat((cluster.network().messages() - before) / 30.0 / 8).isBetween(1.0, 2.0);
  }
}
