package dev.headgate.cluster.files;

import dev.headgate.cluster.StartupException;
import dev.headgate.engine.counter.KeyHasher;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Optional;

/**
 * The random values that a cluster's first node makes and all its nodes keep: an id, and the key
 * under which clients' keys are hashed, without which stored counts would mean nothing.
 *
 * @param founder the name of the node that made them
 */
public record NodeIdentity(String clusterId, KeyHasher keyHasher, String founder, Instant founded) {
  static final String FILE = "identity.json";
  private static final int FORMAT = 1;

  public static NodeIdentity create(String founder, Instant now) {
    return new NodeIdentity(
        hex(KeyHasher.random()),
        KeyHasher.random(),
        founder,
        Instant.ofEpochMilli(now.toEpochMilli()));
  }

  public static NodeIdentity loadOrCreate(DataDirectory directory, String nodeName, Instant now) {
    Path file = directory.resolve(FILE);
    try {
      Optional<byte[]> stored = directory.read(FILE);
      if (stored.isPresent()) {
        return parse(new JsonObject(Buffer.buffer(stored.get())), file);
      }
      NodeIdentity made = create(nodeName, now);
      made.save(directory);
      return made;
    } catch (IOException e) {
      throw new StartupException(file + ": " + UserFiles.reason(e), e);
    } catch (DecodeException e) {
      throw damaged(file);
    }
  }

  /** Empty if the id or the key is missing. */
  public static Optional<NodeIdentity> fromJson(JsonObject json) {
    if (!(json.getValue("cluster_id") instanceof String clusterId
        && json.getValue("hash_key") instanceof String key
        && key.matches("[0-9a-f]{32}"))) {
      return Optional.empty();
    }
    return Optional.of(
        new NodeIdentity(
            clusterId,
            new KeyHasher(
                HexFormat.fromHexDigitsToLong(key, 0, 16),
                HexFormat.fromHexDigitsToLong(key, 16, 32)),
            json.getValue("founder") instanceof String founder ? founder : "",
            Instant.ofEpochMilli(
                json.getValue("founded_millis") instanceof Number at ? at.longValue() : 0)));
  }

  public JsonObject toJson() {
    return JsonObject.of("format", FORMAT, "cluster_id", clusterId, "hash_key", hex(keyHasher))
        .put("founder", founder)
        .put("founded_millis", founded.toEpochMilli());
  }

  public boolean isSameCluster(NodeIdentity other) {
    return clusterId.equals(other.clusterId);
  }

  void save(DataDirectory directory) throws IOException {
    directory.writeOrDefer(
        FILE, (toJson().encodePrettily() + "\n").getBytes(StandardCharsets.UTF_8));
  }

  private static NodeIdentity parse(JsonObject json, Path file) {
    if (!(json.getValue("format") instanceof Integer format)) {
      throw damaged(file);
    }
    if (format > FORMAT) {
      throw tooNew(file, format);
    }
    return fromJson(json).orElseThrow(() -> damaged(file));
  }

  static StartupException tooNew(Path file, int format) {
    return new StartupException(
        "%s was written by a newer Headgate (format %d); upgrade, or use another --data-dir"
            .formatted(file, format));
  }

  private static StartupException damaged(Path file) {
    return new StartupException(file + " is damaged; restore it, or delete it to start afresh");
  }

  private static String hex(KeyHasher bits) {
    return HexFormat.of().toHexDigits(bits.k0()) + HexFormat.of().toHexDigits(bits.k1());
  }
}
