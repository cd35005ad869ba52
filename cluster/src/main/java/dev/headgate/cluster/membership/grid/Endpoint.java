package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.StartupException;
import dev.headgate.cluster.settings.HostPort;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/**
 * Where a member listens, and where the others find it.
 *
 * @param port Hazelcast's
 */
public record Endpoint(InetAddress bound, InetAddress advertised, int port, int busPort) {
  private static final int BUS_PORT_OFFSET = 100;
  private static final int ANY_PORT = 0;

  /** Looks the names up and tries the ports, so that a mistake is told in plain words. Blocks. */
  public static Endpoint resolve(
      HostPort bind, Optional<String> advertise, Optional<Integer> busPort) {
    InetAddress bound = lookUp(bind.host(), "--cluster-bind");
    InetAddress advertised =
        advertise.map(host -> lookUp(host, "--advertise")).orElseGet(() -> reachableAs(bound));
    if (advertised.isAnyLocalAddress()) {
      throw new StartupException("--advertise must be one address that the other nodes can reach");
    }
    int port = require(bound, bind.port(), "--cluster-bind");
    if (busPort.equals(Optional.of(port))) {
      throw new StartupException("--bus-port must differ from the port of --cluster-bind");
    }
    return new Endpoint(
        bound,
        advertised,
        port,
        busPort
            .map(given -> require(bound, given, "--bus-port"))
            .orElseGet(() -> nearOrAny(bound, port)));
  }

  /** Free ports, on the address from which this machine would reach a peer. Blocks. */
  public static Endpoint facing(List<HostPort> peers) {
    for (HostPort peer : peers) {
      try (DatagramSocket route = new DatagramSocket()) {
        route.connect(new InetSocketAddress(peer.host(), peer.port())); // This sends nothing.
        HostPort own = new HostPort(route.getLocalAddress().getHostAddress(), ANY_PORT);
        return resolve(own, Optional.empty(), Optional.empty());
      } catch (IOException | UncheckedIOException unreachable) {
        // The next may have a route.
      }
    }
    throw new StartupException("none of " + peers + " is a host that this machine can reach");
  }

  InetSocketAddress advertisedAddress() {
    return new InetSocketAddress(advertised, port);
  }

  HostPort advertisedBus() {
    return new HostPort(advertised.getHostAddress(), busPort);
  }

  /** Without the name, which Hazelcast would otherwise pass on for others to look up. */
  private static InetAddress lookUp(String host, String flag) {
    try {
      return InetAddress.getByAddress(InetAddress.getByName(host).getAddress());
    } catch (UnknownHostException e) {
      throw new StartupException(flag + ": unknown host " + host, e);
    }
  }

  /** A node that listens everywhere goes by its host name's address, as a container does. */
  private static InetAddress reachableAs(InetAddress bound) {
    if (!bound.isAnyLocalAddress()) {
      return bound;
    }
    String problem = "--cluster-bind names no single address; add --advertise with this node's";
    try {
      InetAddress own = InetAddress.getByAddress(InetAddress.getLocalHost().getAddress());
      if (own.isLoopbackAddress()) {
        throw new StartupException(problem);
      }
      return own;
    } catch (UnknownHostException e) {
      throw new StartupException(problem, e);
    }
  }

  private static int nearOrAny(InetAddress host, int port) {
    try {
      int near = port + BUS_PORT_OFFSET;
      return tryPort(host, near > 65_535 ? ANY_PORT : near);
    } catch (IOException taken) {
      return require(host, ANY_PORT, "--bus-port");
    }
  }

  private static int require(InetAddress host, int port, String flag) {
    try {
      return tryPort(host, port);
    } catch (IOException e) {
      throw new StartupException(
          "cannot listen on %s: %s; choose another with %s"
              .formatted(
                  new HostPort(host.getHostAddress(), port),
                  String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT),
                  flag),
          e);
    }
  }

  private static int tryPort(InetAddress host, int port) throws IOException {
    try (ServerSocket probe = new ServerSocket(port, 1, host)) {
      return probe.getLocalPort();
    }
  }
}
