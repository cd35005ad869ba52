package dev.headgate.cli.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.testkit.ExternalTool;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

class BesideNginxTest extends BesideProxyCase {
  @Override
  ProcessBuilder proxyFor(int applicationPort) throws IOException {
    Path nginx = ExternalTool.require("nginx");
    Files.writeString(
        folder.resolve("nginx.conf"),
        """
        daemon off;
        master_process off;
        pid nginx.pid;
        error_log stderr;
        events {}
        http {
          access_log off;
          client_body_temp_path tmp;
          proxy_temp_path tmp;
          fastcgi_temp_path tmp;
          scgi_temp_path tmp;
          uwsgi_temp_path tmp;
          upstream headgate { server 127.0.0.1:%1$d; keepalive 32; }
          server {
            listen 127.0.0.1:%2$d;
            include "%3$s/nginx/headgate.conf";
            include "%3$s/nginx/headgate-headers.conf";
            location / { client_max_body_size 10m; proxy_pass http://127.0.0.1:%4$d; }
            location /pretty { try_files $uri /index; }
            location /denied { deny all; }
          }
        }
        """
            .formatted(checkPort, frontPort, CONF, applicationPort));
    return new ProcessBuilder(nginx.toString(), "-p", folder.toString(), "-c", "nginx.conf");
  }

  @Test
  void allowedClientsHearWhatIsLeftAndNginxKeepsIts403() throws IOException {
    assertThat(post("/pretty", "").header("X-RateLimit-Remaining")).isEqualTo("1");
    assertThat(post("/denied", "").status()).isEqualTo(403);
  }
}
