package dev.headgate.cli.check;

import dev.headgate.testkit.ExternalTool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

class BesideCaddyTest extends BesideProxyCase {
  @Override
  ProcessBuilder proxyFor(int applicationPort) throws IOException {
    Path caddy = ExternalTool.require("caddy");
    Files.writeString(
        folder.resolve("Caddyfile"),
        """
        {
          admin off
          auto_https off
        }
        http://:%d {
          bind 127.0.0.1
          import "%s/caddy/headgate.caddy"
          rewrite /pretty /index
          reverse_proxy 127.0.0.1:%d
        }
        """
            .formatted(frontPort, CONF, applicationPort));
    ProcessBuilder builder = new ProcessBuilder(caddy.toString(), "run").directory(folder.toFile());
    builder.environment().put("LIMITER_ADDRESS", "127.0.0.1:" + checkPort);
    builder.environment().put("XDG_CONFIG_HOME", folder.toString());
    builder.environment().put("XDG_DATA_HOME", folder.toString());
    return builder;
  }
}
