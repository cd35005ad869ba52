package dev.headgate.cluster.membership.grid;

import static org.assertj.core.api.Assertions.assertThat;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.instance.EndpointQualifier;
import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.secret.ClusterSecret;
import dev.headgate.cluster.settings.HostPort;
import java.net.InetAddress;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

class GridConfigTest {
  private final InetAddress loopback = InetAddress.getLoopbackAddress();
  private final Config config =
      GridConfig.of(
          new Card(
              new Member("id", "name", Set.of(RoleName.RULES), Member.PROTOCOL),
              new HostPort("127.0.0.1", 2)),
          new Endpoint(loopback, loopback, 1, 2),
          new ClusterSecret("0123456789abcdef"),
          List::of);

  @Test
  void aMemberCallsNobodyThatItWasNotToldOf() {
    assertThat(config.getProperty("hazelcast.phone.home.enabled")).isEqualTo("false");
    for (JoinConfig join :
        List.of(config.getAdvancedNetworkConfig().getJoin(), config.getNetworkConfig().getJoin())) {
      assertThat(join.isAutoDetectionEnabled()).isFalse();
      assertThat(join.getMulticastConfig().isEnabled()).isFalse();
      assertThat(join.getTcpIpConfig().getMembers()).isEmpty();
    }
  }

  @Test
  void aMemberListensOnlyForMembers() {
    assertThat(config.getProperty("hazelcast.socket.bind.any")).isEqualTo("false");
    assertThat(config.getAdvancedNetworkConfig().isEnabled()).isTrue();
    assertThat(config.getAdvancedNetworkConfig().getEndpointConfigs())
        .containsOnlyKeys(EndpointQualifier.MEMBER);
  }
}
