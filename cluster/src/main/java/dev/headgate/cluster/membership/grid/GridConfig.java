package dev.headgate.cluster.membership.grid;

import static java.util.Map.entry;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.ClassFilter;
import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.config.TcpIpConfig;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.spi.MemberAddressProvider;
import dev.headgate.cluster.secret.ClusterSecret;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** The one place that configures Hazelcast. It reads no file, and no {@code HZ_} variable. */
final class GridConfig {
  /** Where vertx-hazelcast looks for a member's id. */
  private static final String VERTX_NODE_ID = "__vertx.nodeId";

  private static final Map<String, String> CLOSED_DOORS =
      Map.of(
          "hazelcast.phone.home.enabled", "false",
          "hazelcast.socket.bind.any", "false",
          "hazelcast.socket.client.bind", "false",
          "hazelcast.shutdownhook.enabled", "false",
          "hazelcast.health.monitoring.level", "OFF",
          // The details would put the cluster's name, which admits a member, in every line.
          "hazelcast.logging.details.enabled", "false",
          "hazelcast.logging.type", "slf4j");

  /** Hazelcast's own are minutes: it guards a database, and we a few seconds of counts. */
  private static final Map<String, String> TIMING =
      Map.ofEntries(
          entry("hazelcast.heartbeat.interval.seconds", "1"),
          entry("hazelcast.max.no.heartbeat.seconds", "5"),
          entry("hazelcast.mastership.claim.timeout.seconds", "5"),
          entry("hazelcast.member.list.publish.interval.seconds", "5"),
          entry("hazelcast.socket.connect.timeout.seconds", "2"),
          entry("hazelcast.wait.seconds.before.join", "0"),
          entry("hazelcast.max.join.seconds", "30"),
          entry("hazelcast.max.join.merge.target.seconds", "10"),
          entry("hazelcast.connect.all.wait.seconds", "10"),
          entry("hazelcast.merge.first.run.delay.seconds", "2"),
          entry("hazelcast.merge.next.run.delay.seconds", "2"),
          // Each address that it retains costs 5 s of every search. Seeds remembers them instead.
          entry("hazelcast.tcp.join.previously.joined.member.address.retention.seconds", "5"),
          entry("hazelcast.operation.call.timeout.millis", "10000"),
          entry("hazelcast.partition.migration.timeout", "30"),
          entry("hazelcast.partition.table.send.interval", "5"),
          entry("hazelcast.graceful.shutdown.max.wait", "5"));

  /** Requests never pass through Hazelcast, so it gets few threads, and few partitions to move. */
  private static final Map<String, String> SIZE =
      Map.of(
          "hazelcast.partition.count", "31",
          "hazelcast.operation.thread.count", "2",
          "hazelcast.operation.generic.thread.count", "2",
          "hazelcast.operation.response.thread.count", "1",
          "hazelcast.io.thread.count", "1",
          "hazelcast.event.thread.count", "2",
          "hazelcast.clientengine.thread.count", "1",
          "hazelcast.network.stats.refresh.interval.seconds", "3600",
          "hazelcast.slow.operation.detector.enabled", "false");

  private GridConfig() {}

  static Config of(
      Card card, Endpoint endpoint, ClusterSecret secret, Supplier<List<String>> seeds) {
    Config config = new Config().setClusterName(secret.clusterName());
    List.of(CLOSED_DOORS, TIMING, SIZE).forEach(group -> group.forEach(config::setProperty));
    config.setLiteMember(card.member().roles().isEmpty());
    config
        .getMemberAttributeConfig()
        .setAttribute(VERTX_NODE_ID, card.id())
        .setAttribute(Card.ATTRIBUTE, card.sealedWith(secret.seal()));
    config.getMetricsConfig().setEnabled(false);
    // No CRDT is used, but the task that replicates them would wake two threads each second.
    config.getCRDTReplicationConfig().setReplicationPeriodMillis(Integer.MAX_VALUE);
    config.getJetConfig().setEnabled(false);
    config.getManagementCenterConfig().setDataAccessEnabled(false);
    listenForMembersOnly(config.getAdvancedNetworkConfig(), endpoint);
    joinOnly(config.getAdvancedNetworkConfig().getJoin(), seeds);
    joinOnly(config.getNetworkConfig().getJoin(), List::of);
    allowListClasses(config.getSerializationConfig());
    return config;
  }

  /** The advanced network opens only the endpoints it is given: none for clients, none for REST. */
  private static void listenForMembersOnly(AdvancedNetworkConfig network, Endpoint endpoint) {
    ServerSocketEndpointConfig members =
        new ServerSocketEndpointConfig()
            .setPort(endpoint.port())
            .setPortAutoIncrement(false)
            .setReuseAddress(true);
    members.setSocketConnectTimeoutSeconds(2);
    network.setEnabled(true).setMemberEndpointConfig(members);
    network
        .getMemberAddressProviderConfig()
        .setEnabled(true)
        .setImplementation(new FixedAddresses(endpoint));
  }

  private static void joinOnly(JoinConfig join, Supplier<List<String>> seeds) {
    join.getAutoDetectionConfig().setEnabled(false);
    join.getMulticastConfig().setEnabled(false);
    TcpIpConfig askedAtEachSearch =
        new TcpIpConfig() {
          @Override
          public List<String> getMembers() {
            return seeds.get();
          }
        };
    join.setTcpIpConfig(askedAtEachSearch.setEnabled(true).setConnectionTimeoutSeconds(2));
  }

  /** Members send each other byte arrays, the bus's registrations, and Hazelcast's exceptions. */
  private static void allowListClasses(SerializationConfig serialization) {
    ClassFilter allowed =
        new ClassFilter()
            .addPrefixes(
                "com.hazelcast.",
                "io.vertx.spi.cluster.hazelcast.impl.",
                "java.lang.",
                "java.util.",
                "[")
            .addClasses("java.io.IOException");
    JavaSerializationFilterConfig filter =
        new JavaSerializationFilterConfig().setDefaultsDisabled(true).setWhitelist(allowed);
    serialization.setJavaSerializationFilterConfig(filter);
    serialization.getCompactSerializationConfig().setZeroConfigFilter(filter);
  }

  private record FixedAddresses(Endpoint endpoint) implements MemberAddressProvider {
    @Override
    public InetSocketAddress getBindAddress() {
      return new InetSocketAddress(endpoint.bound(), endpoint.port());
    }

    @Override
    public InetSocketAddress getBindAddress(EndpointQualifier qualifier) {
      return getBindAddress();
    }

    @Override
    public InetSocketAddress getPublicAddress() {
      return endpoint.advertisedAddress();
    }

    @Override
    public InetSocketAddress getPublicAddress(EndpointQualifier qualifier) {
      return getPublicAddress();
    }
  }
}
