package dev.headgate.cluster.bans;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.engine.ban.Ban;
import dev.headgate.engine.ban.Ban.Origin;
import dev.headgate.engine.ban.BanList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ManyBansTest {
  @TempDir Path folder;
  private final BanList list = new BanList(ban -> {});

  @Test
  void aFullListLoadsWholeInWhateverOrderItWasSaved() throws IOException {
    int count = BanList.MAX_AUTOMATIC + BanList.MAX_BY_OPERATORS;
    try (DataDirectory directory = DataDirectory.open(folder)) {
      BanFile file = new BanFile(directory);
      file.save(bans(count));
      file.load().forEach(list::merge);
    }

    assertThat(list.entries().size()).isEqualTo(count);
  }

  @Test
  void aDamagedFileIsSetAside() throws IOException {
    Files.writeString(folder.resolve("bans.jsonl"), "{\"format\":1}\n{\"scope\":");
    try (DataDirectory directory = DataDirectory.open(folder)) {
      assertThat(new BanFile(directory).load()).isEmpty();
    }

    assertThat(folder.resolve("bans.jsonl.damaged")).exists();
  }

  @Test
  void aNodeCatchesUpInAnswersOfABoundedSize() {
    List<Ban> theirs = bans(5000);
    for (int round = 0; round < 8; round++) {
      List<Ban> answer = new BanDigest(list.entries(), 0).perhapsMissing(theirs, 200_000);
      assertThat(BanCodec.encode(answer).length).isLessThan(210_000);
      answer.forEach(list::merge);
    }

    assertThat(list.entries().size()).isEqualTo(theirs.size());
  }

  @Test
  void answersInOrderBringEveryBanThoughEachBucketGoesOnDiffering() {
    List<Ban> all = bans(5000);
    List<Ban> theirs = all.subList(BanDigest.BUCKETS, all.size());
    all.subList(0, BanDigest.BUCKETS).forEach(list::merge);

    int answers = 0;
    for (int bucket = 0; bucket < BanDigest.BUCKETS && answers < 100; answers++) {
      byte[] question = new BanDigest(list.entries(), 0).encodeFrom(bucket);
      List<Ban> answer = BanDigest.decode(question).perhapsMissing(theirs, 200_000);
      answer.forEach(list::merge);
      bucket = BanDigest.bucketAfter(answer);
    }

    assertThat(answers).isEqualTo(6);
    assertThat(list.entries().size()).isEqualTo(all.size());
  }

  /** The operators' come first. */
  private static List<Ban> bans(int count) {
    return IntStream.range(0, count)
        .mapToObj(
            key ->
                Ban.of(
                    new Ban.Subject(0, key + 1),
                    "192.0.2.1",
                    null,
                    key < BanList.MAX_BY_OPERATORS ? Origin.OPERATOR : Origin.AUTO_BLOCK,
                    "",
                    0,
                    Duration.ofHours(1)))
        .toList();
  }
}
