package dev.headgate.cluster.net;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.DataDirectory;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Secret;
import dev.headgate.cluster.settings.Settings;
import dev.headgate.engine.hash.Digests;
import java.io.IOException;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The admin token, the read-only one, and what each may do. */
public final class AdminTokens {
  /** In the data directory: the token that a node made because it was given none. */
  public static final String FILE = "admin-token";

  /** Beside it: the port on which that token is good, so that a client sends it nowhere else. */
  public static final String PORT_FILE = "admin-port";

  /** On a 401 to a client on the same machine: the path of the generated token, URL-encoded. */
  public static final String FILE_HEADER = "Headgate-Token-File";

  private static final int GENERATED_BYTES = 32;

  /** What the holder of a token may do. */
  public enum Access {
    ADMIN,
    VIEWER
  }

  private final byte[] adminDigest;
  private final byte @Nullable [] viewerDigest;
  private final @Nullable Path generatedFile;

  private AdminTokens(String admin, @Nullable String viewer, @Nullable Path generatedFile) {
    if (admin.equals(viewer)) {
      throw new StartupException(
          "%s is the admin token, so it would not be read-only; choose another"
              .formatted(Secret.VIEWER_TOKEN.variable()));
    }
    this.adminDigest = digest(admin);
    this.viewerDigest = viewer == null ? null : digest(viewer);
    this.generatedFile = generatedFile;
  }

  /** Takes the tokens from the environment, or else makes an admin token once. This blocks. */
  static AdminTokens load(NodeSettings settings, DataDirectory directory) {
    String viewer = settings.secret(Secret.VIEWER_TOKEN).orElse(null);
    Optional<String> given = settings.secret(Secret.ADMIN_TOKEN);
    if (given.isPresent()) {
      return new AdminTokens(given.get(), viewer, null);
    }
    Path file = directory.resolve(FILE);
    try {
      String token = readOrGenerate(directory);
      byte[] port = (settings.get(Settings.ADMIN_LISTEN).port() + "\n").getBytes(UTF_8);
      if (!Arrays.equals(port, directory.read(PORT_FILE).orElse(null))) {
        directory.writeOrDefer(PORT_FILE, port);
      }
      return new AdminTokens(token, viewer, file);
    } catch (IOException e) {
      throw new StartupException(file + ": " + UserFiles.reason(e), e);
    }
  }

  /** Digests have one length, so the time taken tells nothing of a token, not even its length. */
  Optional<Access> accessOf(String token) {
    byte[] offered = digest(token);
    boolean admin = MessageDigest.isEqual(offered, adminDigest);
    boolean viewer = MessageDigest.isEqual(offered, viewerDigest);
    if (admin) {
      return Optional.of(Access.ADMIN);
    }
    return viewer ? Optional.of(Access.VIEWER) : Optional.empty();
  }

  Optional<byte[]> sign(Access access, String text) {
    return Optional.ofNullable(access == Access.ADMIN ? adminDigest : viewerDigest)
        .map(key -> Digests.hmacSha256(key, text.getBytes(UTF_8)));
  }

  Optional<Path> generatedFile() {
    return Optional.ofNullable(generatedFile);
  }

  private static String readOrGenerate(DataDirectory directory) throws IOException {
    Optional<byte[]> stored = directory.read(FILE);
    if (stored.isPresent()) {
      String token = new String(stored.get(), UTF_8).strip();
      if (token.isEmpty()) {
        throw new StartupException(
            directory.resolve(FILE) + " is empty; delete it to get a new token");
      }
      return token;
    }
    byte[] random = new byte[GENERATED_BYTES];
    new SecureRandom().nextBytes(random);
    String token = HexFormat.of().formatHex(random);
    directory.writeOrDefer(FILE, (token + "\n").getBytes(UTF_8));
    return token;
  }

  private static byte[] digest(String token) {
    return Digests.sha256(token.strip().getBytes(UTF_8));
  }
}
