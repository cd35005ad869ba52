package dev.headgate.cluster.events;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.headgate.cluster.Addresses;
import dev.headgate.cluster.membership.Member;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import java.io.IOException;
import java.time.Duration;

/** Something that an analytics node can be asked over the bus, with the types of both messages. */
public record Call<Q, A>(String name, Class<Q> question, Class<A> answer) {
  /** Asks for the id of the node's store. The question is the sender's id. */
  public static final Call<String, String> HELLO = new Call<>("hello", String.class, String.class);

  /** Answered with the batch's number once it is on disk. */
  public static final Call<Batch, Long> REPORT = new Call<>("report", Batch.class, Long.class);

  public static final Call<Page.Request, Page> PAGE =
      new Call<>("page", Page.Request.class, Page.class);
  public static final Call<Figures.Request, Figures> FIGURES =
      new Call<>("figures", Figures.Request.class, Figures.class);
  public static final Call<Tail.Request, Tail> TAIL =
      new Call<>("tail", Tail.Request.class, Tail.class);

  private static final ObjectMapper JSON =
      new ObjectMapper().disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

  public String addressAt(Member member) {
    return member.address(Addresses.ANALYTICS + "." + name);
  }

  /** Both messages are converted on worker threads, since either may be large. */
  public Future<A> send(Vertx vertx, Member member, Q body, Duration timeout) {
    DeliveryOptions options = new DeliveryOptions().setSendTimeout(timeout.toMillis());
    return vertx
        .executeBlocking(() -> encode(body), false)
        .compose(bytes -> vertx.eventBus().<byte[]>request(addressAt(member), bytes, options))
        .compose(reply -> vertx.executeBlocking(() -> decode(reply.body(), answer), false));
  }

  public static byte[] encode(Object message) throws IOException {
    return JSON.writeValueAsBytes(message);
  }

  public static <T> T decode(byte[] bytes, Class<T> type) throws IOException {
    return JSON.readValue(bytes, type);
  }
}
