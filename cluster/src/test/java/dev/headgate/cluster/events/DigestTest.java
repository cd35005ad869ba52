package dev.headgate.cluster.events;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.withinPercentage;

import org.junit.jupiter.api.Test;

class DigestTest {
  @Test
  void fewValuesAreCountedExactlyAcrossAMerge() {
    Digest first = new Digest();
    Digest second = new Digest();
    first.add(EventType.RATE_LIMITED, "192.0.2.1", "/a", "DE", "shop", 5);
    second.add(EventType.LOGGED, "192.0.2.1", "/b", "", "shop", 2);
    second.add(EventType.BANNED, "192.0.2.2", "/b", "FR", "api", 1);

    first.merge(second.toBytes(10));

    assertThat(first.clients().top(9))
        .containsExactly(
            new TopValues.Ranked("192.0.2.1", 7), new TopValues.Ranked("192.0.2.2", 1));
    assertThat(first.countries().top(9))
        .extracting(TopValues.Ranked::value)
        .containsExactly("DE", "FR");
    assertThat(first.services().count("shop")).isEqualTo(7);
    assertThat(first.refusingServices().count("shop")).isEqualTo(5);
    assertThat(first.distinctClients()).isEqualTo(2);
  }

  @Test
  void aFrequentValueThatComesLateIsFoundAmongManyAndNeverOverstated() {
    TopValues values = new TopValues();
    for (int i = 0; i < 200_000; i++) {
      values.add("once-" + i, 1);
      if (i >= 150_000 && i % 100 == 0) {
        values.add("late", 1);
      }
    }
    assertThat(values.top(1).get(0).value()).isEqualTo("late");
    assertThat(values.count("late")).isBetween(450L, 500L);
    assertThat(values.top(Integer.MAX_VALUE)).hasSizeLessThanOrEqualTo(2048);
  }

  @Test
  void overlappingCrowdsAreCountedOnceInABoundedSize() {
    Digest whole = new Digest();
    for (int part = 0; part < 4; part++) {
      Digest digest = new Digest();
      for (int i = 0; i < 20_000; i++) {
        digest.add(EventType.RATE_LIMITED, "client-" + (part * 10_000 + i), "/", "", "shop", 1);
      }
      byte[] bytes = digest.toBytes(64);
      assertThat(bytes.length).isLessThan(12_000);
      whole.merge(bytes);
    }
    assertThat(whole.distinctClients()).isCloseTo(50_000, withinPercentage(10));
    assertThat(whole.distinctServices()).isEqualTo(1);
  }
}
