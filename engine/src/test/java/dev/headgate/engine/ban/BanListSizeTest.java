package dev.headgate.engine.ban;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.ban.Ban.Origin;
import java.time.Duration;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class BanListSizeTest {
  private final BanList list = new BanList(ban -> {}, () -> 0, 100_000);

  @Test
  void onlyNewAutomaticBansStopAtTheirShareOfTheHeap() {
    long imposed =
        IntStream.range(0, 1000).filter(key -> list.impose(ban(key, Origin.RULE))).count();

    assertThat(imposed).isBetween(100L, 200L);
    assertThat(list.dropped()).isEqualTo(1000 - imposed);
    assertThat(list.impose(ban(2000, Origin.OPERATOR))).isTrue();
    assertThat(list.merge(ban(2001, Origin.RULE))).isTrue();
    assertThat(list.lift(new Ban.Subject(0, 0), 1)).isPresent();

    list.sweep(Duration.ofHours(1).toMillis());
    assertThat(list.impose(ban(2002, Origin.RULE))).isTrue();
  }

  private static Ban ban(int key, Origin origin) {
    return Ban.of(
        new Ban.Subject(0, key), "/".repeat(200), null, origin, "", 0, Duration.ofHours(1));
  }
}
