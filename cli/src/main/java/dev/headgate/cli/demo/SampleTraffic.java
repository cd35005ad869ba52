package dev.headgate.cli.demo;

import dev.headgate.cluster.settings.HostPort;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.http.HttpClient;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.RequestOptions;
import io.vertx.core.net.SocketAddress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Real requests through the proxy, from clients that differ in {@code X-Forwarded-For}. */
final class SampleTraffic {
  private static final long TIMEOUT_MILLIS = 30_000;
  private static final Duration PAST_STEP = Duration.ofSeconds(10);
  private static final Duration LIVE_STEP = Duration.ofMillis(500);
  private static final double MICROS_A_MINUTE = 60e6;

  private final Vertx vertx;
  private final HttpClient client;
  private final SocketAddress proxy;
  private final DemoClock clock;
  private final long beganMicros;
  private final Random random = new Random(1);
  private final Map<Visitor, Map<Integer, Integer>> statuses = new LinkedHashMap<>();

  SampleTraffic(Vertx vertx, HostPort proxy, DemoClock clock) {
    this.vertx = vertx;
    this.client = vertx.createHttpClient();
    this.proxy = SocketAddress.inetSocketAddress(proxy.port(), proxy.host());
    this.clock = clock;
    this.beganMicros = clock.getAsLong();
    Visitor.all().forEach(visitor -> statuses.put(visitor, new ConcurrentSkipListMap<>()));
  }

  /**
   * Blocks while it sends the traffic of the past, and reports the answers that each visitor got.
   */
  void catchUp(Consumer<String> report) {
    for (long micros = beganMicros;
        clock.isBehind();
        micros += TimeUnit.MICROSECONDS.convert(PAST_STEP)) {
      clock.windTo(micros);
      step(PAST_STEP, micros).await();
    }
    statuses.forEach(
        (visitor, counts) ->
            report.accept(
                "%-19s %s"
                    .formatted(
                        visitor.who(),
                        counts.entrySet().stream()
                            .map(status -> status.getValue() + " x " + status.getKey())
                            .collect(Collectors.joining(", ")))));
  }

  /** Goes on in real time. A step waits for the last one's answers, so requests never pile up. */
  void keepGoing() {
    vertx.setTimer(
        LIVE_STEP.toMillis(),
        due -> step(LIVE_STEP, clock.getAsLong()).onSuccess(done -> keepGoing()));
  }

  private Future<?> step(Duration length, long micros) {
    double minute = (micros - beganMicros) / MICROS_A_MINUTE;
    double minutes = TimeUnit.MICROSECONDS.convert(length) / MICROS_A_MINUTE;
    List<Future<?>> answers = new ArrayList<>();
    for (Visitor visitor : statuses.keySet()) {
      // A fraction of a request is its chance of being sent.
      int count = (int) (visitor.perMinute().applyAsDouble(minute) * minutes + random.nextDouble());
      for (int i = 0; i < count; i++) {
        answers.add(send(visitor));
      }
    }
    // A request may fail, since the user may give the policy an upstream that is not there.
    return Future.join(answers).otherwiseEmpty();
  }

  private Future<?> send(Visitor visitor) {
    Visitor.Client from = pick(visitor.clients());
    RequestOptions options =
        new RequestOptions()
            .setServer(proxy)
            .setMethod(visitor.method())
            .setAbsoluteURI(pick(visitor.urls()))
            .setTimeout(TIMEOUT_MILLIS)
            .putHeader("X-Forwarded-For", from.address())
            .putHeader("X-Country", from.country())
            .putHeader("X-API-Key", "key-of-" + from.address())
            .putHeader("User-Agent", visitor.userAgent());
    Map<Integer, Integer> counts = Objects.requireNonNull(statuses.get(visitor));
    return client
        .request(options)
        .compose(HttpClientRequest::send)
        .onSuccess(answer -> counts.merge(answer.statusCode(), 1, Integer::sum));
  }

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
