package dev.headgate.cluster.internal.sync;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PeerRotationTest {
  private static final List<String> PEERS = List.of("a", "b", "c");

  private final PeerRotation rotation = new PeerRotation();

  @Test
  void afterTheFirstRoundEachPeerIsAskedInTurn() {
    assertThat(rotation.next(PEERS)).isEqualTo(PEERS);
    assertThat(Stream.generate(() -> rotation.next(PEERS)).limit(3))
        .containsExactlyInAnyOrder(List.of("a"), List.of("b"), List.of("c"));
  }

  @Test
  void aDifferenceThatLastsStartsOnlyOneRoundEarly() {
    rotation.next(PEERS);
    rotation.next(PEERS);

    assertThat(rotation.widen()).isTrue();
    assertThat(rotation.next(PEERS)).isEqualTo(PEERS);
    assertThat(rotation.widen()).isFalse();
    assertThat(rotation.next(PEERS)).isEqualTo(PEERS);
    assertThat(rotation.next(PEERS)).hasSize(1);
  }
}
