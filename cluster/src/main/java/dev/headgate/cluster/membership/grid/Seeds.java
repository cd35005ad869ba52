package dev.headgate.cluster.membership.grid;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.headgate.cluster.settings.HostPort;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds the addresses at which Hazelcast should look for members, when it starts and at each search
 * for the other side of a split. Hazelcast would take one address of each name and wait for the
 * silent ones in turn. This takes them all, adds those of former members, tries them at once, and
 * hands on the ones that answer.
 */
final class Seeds {
  private static final Logger log = LoggerFactory.getLogger(Seeds.class);
  private static final byte[] MEMBER_PROTOCOL = "HZC".getBytes(US_ASCII);
  private static final int PATIENCE_MILLIS = 2_000;
  private static final int MAX_ADDRESSES = 128;

  /** Sides of a split merge within a search or two. */
  private static final int SEARCHES_WORTH_A_WARNING = 10;

  private final List<HostPort> given;
  private final InetSocketAddress own;
  private final Set<String> toldUnknown = ConcurrentHashMap.newKeySet();
  private final Map<String, Integer> searchesApart = new ConcurrentHashMap<>();
  private volatile Set<InetSocketAddress> current = Set.of();
  private volatile List<InetSocketAddress> latestFirst = List.of();

  Seeds(List<HostPort> given, InetSocketAddress own) {
    this.given = List.copyOf(given);
    this.own = own;
  }

  synchronized void membersAre(Collection<InetSocketAddress> members) {
    current = Set.copyOf(members);
    latestFirst =
        Stream.concat(members.stream(), latestFirst.stream())
            .distinct()
            .limit(MAX_ADDRESSES)
            .toList();
  }

  /** Blocks for a few seconds at most, apart from looking names up. */
  List<String> answering() {
    List<CompletableFuture<Stream<String>>> probes =
        Stream.concat(given.stream().flatMap(this::lookUp), latestFirst.stream())
            .filter(address -> !address.equals(own) && !current.contains(address))
            .distinct()
            .limit(MAX_ADDRESSES)
            .map(address -> CompletableFuture.supplyAsync(() -> probe(address), Seeds::inThread))
            .toList();
    List<String> found = probes.stream().flatMap(CompletableFuture::join).toList();
    warnOfStrangers(found);
    return found;
  }

  /** Nodes with two secrets that start in the same instant each found a cluster, unrefused. */
  private void warnOfStrangers(List<String> found) {
    searchesApart.keySet().retainAll(found);
    for (String address : found) {
      if (searchesApart.merge(address, 1, Integer::sum) == SEARCHES_WORTH_A_WARNING) {
        log.warn(
            "A node answers at {}, but stays apart; has it another secret or release?", address);
      }
    }
  }

  private Stream<InetSocketAddress> lookUp(HostPort seed) {
    try {
      return Stream.of(InetAddress.getAllByName(seed.host()))
          .map(address -> new InetSocketAddress(address, seed.port()));
    } catch (UnknownHostException e) {
      if (toldUnknown.add(seed.host())) {
        log.warn("--join: {} is not a known host yet; it will be tried again", seed.host());
      }
      return Stream.empty();
    }
  }

  /** The kernel of a frozen process still accepts connections, so only an answer counts. */
  private static Stream<String> probe(InetSocketAddress address) {
    HostPort plain = new HostPort(address.getAddress().getHostAddress(), address.getPort());
    try (Socket socket = new Socket()) {
      socket.connect(address, PATIENCE_MILLIS);
      socket.setSoTimeout(PATIENCE_MILLIS);
      socket.getOutputStream().write(MEMBER_PROTOCOL);
      byte[] answer = socket.getInputStream().readNBytes(MEMBER_PROTOCOL.length);
      return Arrays.equals(answer, MEMBER_PROTOCOL) ? Stream.of(plain.toString()) : Stream.empty();
    } catch (IOException silent) {
      log.trace("No member at {}: {}", plain, silent.toString());
      return Stream.empty();
    }
  }

  private static void inThread(Runnable probe) {
    Thread thread = new Thread(probe, "headgate-seed-probe");
    thread.setDaemon(true);
    thread.start();
  }
}
