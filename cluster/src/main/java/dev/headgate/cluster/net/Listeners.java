package dev.headgate.cluster.net;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.settings.HostPort;
import dev.headgate.cluster.settings.NodeSettings;
import dev.headgate.cluster.settings.Setting;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServer;
import java.net.UnknownHostException;
import java.util.Locale;

/** Binds servers to the addresses in the settings. */
public final class Listeners {

  private Listeners() {}

  /** Fails with a {@link StartupException} that names the address, the cause and the flag. */
  public static Future<HttpServer> listen(
      HttpServer server, NodeSettings settings, Setting<HostPort> setting) {
    return listen(server, settings.get(setting), setting);
  }

  /** The same for an address that the setting may lack. */
  public static Future<HttpServer> listen(HttpServer server, HostPort address, Setting<?> setting) {
    return server
        .listen(address.port(), address.host())
        .recover(
            failure ->
                Future.failedFuture(
                    new StartupException(
                        "cannot listen on %s: %s; choose another address with %s"
                            .formatted(address, reason(failure), setting.flag()),
                        failure)));
  }

  private static String reason(Throwable failure) {
    if (failure instanceof UnknownHostException) {
      return "unknown host";
    }
    String message = failure.getMessage() == null ? failure.toString() : failure.getMessage();
    // The native transports put the system call and its error number first.
    return message.replaceFirst("^\\w+\\(\\.\\.\\) failed[^:]*: ", "").toLowerCase(Locale.ROOT);
  }
}
