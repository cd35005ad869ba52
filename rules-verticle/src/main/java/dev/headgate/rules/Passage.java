package dev.headgate.rules;

import dev.headgate.engine.decision.Decision;
import dev.headgate.engine.request.Request;
import dev.headgate.rules.proxy.Exchange;
import dev.headgate.rules.proxy.HeadersView;
import io.vertx.core.MultiMap;
import io.vertx.core.http.HttpServerRequest;
import org.jspecify.annotations.Nullable;

/** Holds one exchange to its decision: refuses it or sends it on, and settles up when it ends. */
final class Passage implements Exchange.Observer {
  private final Exchange exchange;
  private final Enforcer enforcer;
  private final Dispatcher dispatcher;
  private @Nullable Decision decision;

  Passage(Exchange exchange, Enforcer enforcer, Dispatcher dispatcher) {
    this.exchange = exchange;
    this.enforcer = enforcer;
    this.dispatcher = dispatcher;
  }

  void begin() {
    exchange.observe(this);
    enforcer.decide(describe(), this::decided);
  }

  @Override
  public void answering(MultiMap responseHeaders) {
    if (decision != null) {
      DecisionHeaders.write(decision, responseHeaders);
    }
  }

  @Override
  public void ended() {
    if (decision != null) {
      decision.release();
    }
  }

  private Request describe() {
    HttpServerRequest request = exchange.request();
    String version =
        switch (request.version()) {
          case HTTP_1_0 -> "HTTP/1.0";
          case HTTP_1_1 -> "HTTP/1.1";
          case HTTP_2 -> "HTTP/2";
          case HTTP_3 -> "HTTP/3";
        };
    return enforcer
        .policy()
        .request(
            request.method().name(),
            exchange.destination().target(),
            exchange.destination().host(),
            version,
            exchange.overTls(),
            new HeadersView(request.headers()),
            exchange.peer());
  }

  private void decided(Decision made) {
    decision = made;
    if (exchange.ended()) {
      made.release();
    } else if (made.allowed()) {
      dispatcher.dispatch(
          exchange, enforcer.policy().route(made.request().host()), made.delayMicros());
    } else {
      exchange.refuse(made.refusal(exchange.id()));
    }
  }
}
