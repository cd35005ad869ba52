package dev.headgate.rules;

import dev.headgate.rules.proxy.Exchange;
import io.netty.util.AsciiString;
import java.util.concurrent.atomic.AtomicInteger;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the operator, once, of a load balancer that seems to be missing from the trusted ones. */
final class UntrustedProxyWarning {
  /** More than someone trying the header by hand would send. */
  static final int SIGHTINGS_NEEDED = 5;

  private static final AsciiString FORWARDED_FOR = AsciiString.cached("X-Forwarded-For");
  private static final Logger log = LoggerFactory.getLogger(UntrustedProxyWarning.class);

  private final AtomicInteger sightings = new AtomicInteger();

  void notice(Exchange exchange) {
    if (!exchange.fromTrustedProxy()
        && sightings.get() < SIGHTINGS_NEEDED
        && exchange.request().headers().contains(FORWARDED_FOR)
        && exchange.peer().isPrivate()
        && sightings.incrementAndGet() == SIGHTINGS_NEEDED) {
      log.warn(
          "X-Forwarded-For keeps arriving from {}, which is not trusted, so all clients behind it"
              + " share one counter. If it is your proxy, add it to global.trusted_proxies",
          exchange.peer());
    }
  }
}
