package dev.headgate.cluster.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.cluster.StartupException;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.DecodeException;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.time.Instant;
import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Which cluster a data directory belongs to, and what speaks for keeping that cluster when it meets
 * another. Methods that change it block.
 */
public final class Lineage {
  private static final Logger log = LoggerFactory.getLogger(Lineage.class);
  private static final String FILE = "lineage.json";
  private static final int FORMAT = 1;
  private static final int MAX_FELLOWS = 64;

  /**
   * What this directory has been through.
   *
   * @param hasPolicy whether any policy but the empty one was ever in force
   * @param fellows the names of the nodes that this one has worked with, the latest first
   */
  public record Past(boolean hasPolicy, List<String> fellows) {
    public static final Past NONE = new Past(false, List.of());

    public static Past fromJson(JsonObject json) {
      return new Past(
          json.getValue("has_policy") instanceof Boolean has && has,
          json.getValue("fellows") instanceof JsonArray names
              ? names.stream().map(String::valueOf).toList()
              : List.of());
    }

    public JsonObject toJson() {
      return JsonObject.of(
          "format", FORMAT, "has_policy", hasPolicy, "fellows", new JsonArray(fellows));
    }
  }

  private final DataDirectory directory;
  private volatile NodeIdentity identity;
  private volatile Past past;

  public Lineage(DataDirectory directory, String nodeName, Instant now) {
    this.directory = directory;
    this.identity = NodeIdentity.loadOrCreate(directory, nodeName, now);
    this.past = readPast(directory);
  }

  public NodeIdentity identity() {
    return identity;
  }

  public Past past() {
    return past;
  }

  public synchronized void notePolicy() {
    if (!past.hasPolicy()) {
      save(new Past(true, past.fellows()));
    }
  }

  public synchronized void noteFellows(Collection<String> names) {
    if (!past.fellows().containsAll(names)) {
      Stream<String> latestFirst = Stream.concat(names.stream(), past.fellows().stream());
      save(new Past(past.hasPolicy(), latestFirst.distinct().limit(MAX_FELLOWS).toList()));
    }
  }

  /** Makes the directory part of another cluster. Nothing may have its files open. */
  public synchronized void adopt(NodeIdentity other, Instant now) {
    try {
      SetAside.everything(directory, now)
          .ifPresent(
              folder ->
                  log.warn(
                      "This node's data is from cluster {}, but it has joined cluster {}. It takes"
                          + " that cluster's policy and counts; its own data is set aside in {}",
                      identity.clusterId(),
                      other.clusterId(),
                      folder));
      other.save(directory);
    } catch (IOException e) {
      throw new StartupException(
          "cannot set aside the data in %s: %s"
              .formatted(directory.resolve(""), UserFiles.reason(e)),
          e);
    }
    identity = other;
    past = Past.NONE;
  }

  /** The past only ever settles a tie, so a node runs on without it. */
  private static Past readPast(DataDirectory directory) {
    try {
      Optional<byte[]> stored = directory.read(FILE);
      if (stored.isEmpty()) {
        return Past.NONE;
      }
      JsonObject json = new JsonObject(Buffer.buffer(stored.get()));
      if (json.getValue("format") instanceof Integer format && format > FORMAT) {
        throw NodeIdentity.tooNew(directory.resolve(FILE), format);
      }
      return Past.fromJson(json);
    } catch (IOException | DecodeException e) {
      log.warn("{} cannot be read, and will be written anew", directory.resolve(FILE));
      return Past.NONE;
    }
  }

  private void save(Past next) {
    past = next;
    try {
      // Read when it is written, as the node may have joined another cluster by then.
      directory.writeOrDefer(
          FILE, out -> out.write((past.toJson().encodePrettily() + "\n").getBytes(UTF_8)));
    } catch (IOException e) {
      log.warn("Cannot write {}: {}", directory.resolve(FILE), UserFiles.reason(e));
    }
  }
}
