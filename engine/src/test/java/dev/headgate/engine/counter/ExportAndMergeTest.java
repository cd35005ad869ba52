package dev.headgate.engine.counter;

import static dev.headgate.engine.counter.Rig.DAY;
import static dev.headgate.engine.counter.Rig.HOUR;
import static dev.headgate.engine.counter.Rig.MINUTE;
import static dev.headgate.engine.counter.Rig.PARTITION;
import static dev.headgate.engine.counter.Rig.SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.engine.counter.Charge.Mode;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

@ParameterizedClass
@EnumSource(names = "CONCURRENCY", mode = EnumSource.Mode.EXCLUDE)
class ExportAndMergeTest {
  private final Rig here = new Rig();
  private final Rig there = new Rig();
  private final Limit limit;

  ExportAndMergeTest(Algorithm algorithm) {
    limit = Rig.limit(algorithm, 10, HOUR);
  }

  @Test
  void theHigherCountWinsInAnyOrderAndHoweverOften() throws DamagedSnapshotException {
    there.passes(limit, 3);
    byte[] earlier = there.export();
    there.passes(limit, 4);
    here.passes(limit, 5);

    here.store.merge(earlier, here.now);
    assertThat(here.used(limit)).isEqualTo(5);
    for (byte[] export : List.of(there.export(), earlier, there.export())) {
      here.store.merge(export, here.now);
      assertThat(here.used(limit)).isEqualTo(7);
    }
  }

  @Test
  void anExportAgesWhileItIsStored() throws DamagedSnapshotException {
    there.passes(limit, 10);
    here.now += MINUTE;
    here.store.merge(there.export(), here.now);
    assertThat(here.take(limit).waitMicros()).isEqualTo(there.take(limit).waitMicros() - MINUTE);

    Rig later = new Rig();
    later.store.merge(there.export(), later.now + 2 * HOUR);
    assertThat(later.store.size()).isZero();
  }

  @Test
  void aKnownAgeMakesTheOtherClockIrrelevant() throws DamagedSnapshotException {
    there.now -= 400 * DAY;
    there.passes(limit, 10);
    here.store.merge(there.export(), here.now, 0);
    assertThat(here.take(limit).waitMicros()).isEqualTo(there.take(limit).waitMicros());
  }

  @Test
  void aLaterResetBeatsAHigherCountOnBothSides() throws DamagedSnapshotException {
    there.passes(limit, 10);
    here.now += SECOND;
    here.charge(limit, 0, Mode.RESET);
    here.now += SECOND;
    here.passes(limit, 2);
    there.now = here.now;
    byte[] withReset = here.export();

    here.store.merge(there.export(), here.now);
    there.store.merge(withReset, there.now);

    assertThat(here.used(limit)).isEqualTo(2);
    assertThat(there.used(limit)).isEqualTo(2);
  }

  @Test
  void changesAreExportedOnceAndRefusalsAreNone() throws DamagedSnapshotException {
    there.passes(limit, 10);
    here.store.merge(there.store.exportChanges(PARTITION, there.now).orElseThrow(), here.now);
    there.passes(limit, 3);

    assertThat(here.used(limit)).isEqualTo(10);
    assertThat(there.store.exportChanges(PARTITION, there.now)).isEmpty();
  }

  @Test
  void slotsStayWithTheNodeThatHoldsThem() throws DamagedSnapshotException {
    there.take(Rig.limit(Algorithm.CONCURRENCY, 1, 0));
    there.take(limit);
    here.store.merge(there.export(), here.now);
    assertThat(here.store.size()).isOne();

    there.store.drop(PARTITION);
    assertThat(there.store.size()).as("the slot, until it is freed").isOne();
    assertThat(there.used(limit)).isZero();
  }

  @Test
  void aCutOrAlteredExportIsRefusedWhole() {
    there.passes(limit, 3);
    byte[] whole = there.export();
    for (int at = 0; at < whole.length; at++) {
      byte[] altered = whole.clone();
      altered[at] ^= 0x10;
      for (byte[] damaged : List.of(altered, Arrays.copyOf(whole, at))) {
        assertThatThrownBy(() -> here.store.merge(damaged, here.now))
            .isInstanceOf(DamagedSnapshotException.class);
      }
    }
    assertThat(here.store.size()).isZero();
  }
}
