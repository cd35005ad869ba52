package dev.headgate.rules.ruleset;

import dev.headgate.engine.decision.CompiledPolicy;
import dev.headgate.engine.request.Request;
import dev.headgate.engine.ruleset.Connection;
import dev.headgate.engine.ruleset.Ending;
import dev.headgate.engine.ruleset.Phase;
import dev.headgate.engine.ruleset.Subrequest;
import dev.headgate.engine.ruleset.Surroundings;
import dev.headgate.rules.proxy.Exchange;
import io.vertx.core.http.HttpConnection;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;
import javax.net.ssl.SSLSession;
import org.jspecify.annotations.Nullable;

/** A rule set's view of the node, for one request or one new connection. */
record LiveSurroundings(
    RuleSetHost host,
    CompiledPolicy policy,
    @Nullable HttpConnection socket,
    @Nullable Exchange exchange)
    implements Surroundings {
  @Override
  public @Nullable Connection connection() {
    return exchange == null ? null : exchange.ruleSetConnection();
  }

  @Override
  public String variable(String name) {
    if (name.equals("request_id") || socket == null) {
      return name.equals("request_id") ? requestId() : "";
    }
    SSLSession tls = socket.sslSession();
    Object value =
        switch (name) {
          case "remote_port" ->
              socket.remoteAddress() == null ? null : socket.remoteAddress().port();
          case "server_addr" ->
              socket.localAddress() == null ? null : socket.localAddress().hostAddress();
          case "server_port" -> socket.localAddress() == null ? null : socket.localAddress().port();
          case "ssl_protocol" -> tls == null ? null : tls.getProtocol();
          case "ssl_cipher" -> tls == null ? null : tls.getCipherSuite();
          case "ssl_server_name" -> socket.indicatedServerName();
          default -> throw new IllegalArgumentException("not a variable of the socket: " + name);
        };
    return Objects.toString(value, "");
  }

  @Override
  public void pause(long millis, Runnable done) {
    host.pause(millis, exchange, done);
  }

  @Override
  public void send(
      Subrequest subrequest, Request cause, Consumer<Optional<Subrequest.Answer>> done) {
    host.send(subrequest, cause, requestId(), policy, answer -> done.accept(Optional.of(answer)));
  }

  @Override
  public long nanoTime() {
    return System.nanoTime();
  }

  @Override
  public void log(Request request, Phase phase, String rule, String step) {
    host.reports().log(request, requestId(), phase, rule, step);
  }

  @Override
  public void ran(String rule, Ending.@Nullable Kind ending) {
    host.reports().ran(rule, ending);
  }

  private String requestId() {
    return exchange == null ? "" : exchange.id();
  }
}
