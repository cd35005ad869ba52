package dev.headgate.cluster.files;

import dev.headgate.cluster.StartupException;
import dev.headgate.engine.counter.KeyHasher;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Optional;

/**
 * The random values that a node makes once and keeps: the id of its cluster, and the key under
 * which clients' keys are hashed, without which stored counts would mean nothing.
 */
public record NodeIdentity(String clusterId, KeyHasher keyHasher) {
  private static final String FILE = "identity.json";
  private static final int FORMAT = 1;

  public static NodeIdentity loadOrCreate(DataDirectory directory) {
    Path file = directory.resolve(FILE);
    try {
      Optional<byte[]> stored = directory.read(FILE);
      byte[] content = stored.orElseGet(NodeIdentity::generate);
      if (stored.isEmpty()) {
        directory.write(FILE, content);
      }
      return parse(new JsonObject(Buffer.buffer(content)), file);
    } catch (IOException e) {
      throw new StartupException(file + ": " + UserFiles.reason(e), e);
    } catch (DecodeException e) {
      throw damaged(file);
    }
  }

  private static byte[] generate() {
    JsonObject json =
        JsonObject.of("format", FORMAT, "cluster_id", random128Bits(), "hash_key", random128Bits());
    return (json.encodePrettily() + "\n").getBytes(StandardCharsets.UTF_8);
  }

  private static NodeIdentity parse(JsonObject json, Path file) {
    if (!(json.getValue("format") instanceof Integer format)) {
      throw damaged(file);
    }
    if (format > FORMAT) {
      throw new StartupException(
          "%s was written by a newer Headgate (format %d); upgrade, or use another --data-dir"
              .formatted(file, format));
    }
    if (json.getValue("cluster_id") instanceof String clusterId
        && json.getValue("hash_key") instanceof String key
        && key.matches("[0-9a-f]{32}")) {
      long first = HexFormat.fromHexDigitsToLong(key, 0, 16);
      long second = HexFormat.fromHexDigitsToLong(key, 16, 32);
      return new NodeIdentity(clusterId, new KeyHasher(first, second));
    }
    throw damaged(file);
  }

  private static StartupException damaged(Path file) {
    return new StartupException(file + " is damaged; restore it, or delete it to start afresh");
  }

  private static String random128Bits() {
    byte[] bytes = new byte[16];
    new SecureRandom().nextBytes(bytes);
    return HexFormat.of().formatHex(bytes);
  }
}
