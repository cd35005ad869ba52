package dev.headgate.cluster.net;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.files.FileWatch;
import dev.headgate.cluster.files.UserFiles;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Setting;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.net.KeyCertOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.util.List;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A listener's PEM files, followed as they are renewed. Open connections are not touched. */
public final class ReloadingCertificate implements FileWatch.Listener {
  private static final Logger log = LoggerFactory.getLogger(ReloadingCertificate.class);

  private final Vertx vertx;
  private final List<Path> files;
  private final List<byte[]> firstContents;
  private final SwappableKeyManager keys;

  private ReloadingCertificate(Vertx vertx, Path certificate, Path key) {
    this.vertx = vertx;
    this.files = List.of(certificate, key);
    try {
      firstContents = List.of(UserFiles.read(certificate), UserFiles.read(key));
      keys = new SwappableKeyManager(parse(vertx, files, firstContents));
    } catch (IOException | GeneralSecurityException e) {
      throw new StartupException(String.valueOf(e.getMessage()), e);
    }
  }

  /**
   * Gives options that always hold the newest good pair, or nothing if the settings name no files.
   * Load them once and share them among all servers of a listener.
   */
  public static Future<Optional<KeyCertOptions>> load(
      Vertx vertx,
      NodeSettings settings,
      Setting<Optional<Path>> certificateSetting,
      Setting<Optional<Path>> keySetting) {
    Optional<Path> certificate = settings.get(certificateSetting);
    if (certificate.isEmpty()) {
      return Future.succeededFuture(Optional.empty());
    }
    Path key = settings.get(keySetting).orElseThrow();
    return vertx
        .executeBlocking(() -> new ReloadingCertificate(vertx, certificate.get(), key))
        .map(
            loaded -> {
              new FileWatch(loaded.files, loaded.firstContents, loaded).start(vertx);
              return Optional.of(KeyCertOptions.wrap(loaded.keys));
            });
  }

  @Override
  public void changed(List<byte[]> contents) {
    try {
      keys.swap(parse(vertx, files, contents));
      log.info("Reloaded the certificate {}", files.get(0));
    } catch (GeneralSecurityException e) {
      unreadable(String.valueOf(e.getMessage()));
    }
  }

  @Override
  public void unreadable(String problem) {
    log.error("{}; the last good certificate stays in use", problem);
  }

  private static Credentials parse(Vertx vertx, List<Path> files, List<byte[]> contents)
      throws GeneralSecurityException {
    try {
      return Credentials.fromPem(vertx, contents.get(0), contents.get(1));
    } catch (GeneralSecurityException e) {
      throw new GeneralSecurityException(
          files.get(0) + " and " + files.get(1) + ": " + e.getMessage(), e);
    }
  }
}
