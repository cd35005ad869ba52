package dev.headgate.admin.store;

import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.policy.PolicyContent;
import dev.headgate.cluster.policy.StoredJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The revisions' contents on this node's disk, each in a file named by its hash. It blocks. */
final class Contents {
  private static final Logger log = LoggerFactory.getLogger(Contents.class);
  private static final String FOLDER = "revisions";
  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

  private final DataDirectory directory;

  Contents(DataDirectory directory) {
    this.directory = directory;
  }

  static boolean isHash(String text) {
    return HASH.matcher(text).matches();
  }

  static byte[] encode(PolicyContent content) {
    return StoredJson.write(content.toJson());
  }

  static PolicyContent decode(byte[] bytes, String hash) throws IOException {
    PolicyContent content = PolicyContent.fromJson(StoredJson.read(bytes));
    if (!content.hash().equals(hash)) {
      throw StoredJson.damaged(null);
    }
    return content;
  }

  Path path(String hash) {
    return directory.resolve(name(hash));
  }

  boolean has(String hash) {
    return Files.exists(path(hash));
  }

  Optional<PolicyContent> read(String hash) throws IOException {
    Optional<byte[]> stored = directory.read(name(hash));
    return stored.isEmpty() ? Optional.empty() : Optional.of(decode(stored.get(), hash));
  }

  void write(PolicyContent content) throws IOException {
    directory.write(name(content.hash()), encode(content));
  }

  void writeIfAbsent(PolicyContent content) throws IOException {
    if (!has(content.hash())) {
      write(content);
    }
  }

  void delete(String hash) {
    try {
      Files.deleteIfExists(path(hash));
    } catch (IOException e) {
      log.warn("Cannot delete {}: {}", path(hash), UserFiles.reason(e));
    }
  }

  private static String name(String hash) {
    return FOLDER + "/" + hash + ".json";
  }
}
