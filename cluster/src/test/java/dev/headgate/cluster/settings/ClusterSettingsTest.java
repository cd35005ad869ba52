package dev.headgate.cluster.settings;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterSettingsTest {
  @Test
  void peersAreNamesOrAddresses() {
    assertThat(HostPort.parsePeers("a.internal:1, 10.0.0.1:2,[::1]:3"))
        .containsExactly(
            new HostPort("a.internal", 1), new HostPort("10.0.0.1", 2), new HostPort("::1", 3));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          join      | node1          | is not HOST:PORT
          join      | 5701           | is not HOST:PORT
          join      | :5701          | is not HOST:PORT
          join      | node1:0        | is not HOST:PORT
          join      | node1:70000    | is not HOST:PORT
          join      | node1:1,,b:2   | is not HOST:PORT
          advertise | node1:5701     | without a port
          join      | node1:5701     | --join needs --cluster-bind
          advertise | fd00::1        | --advertise needs --cluster-bind
          bus_port  | 5801           | --bus-port needs --cluster-bind
          """)
  void mistakesAreNamed(String key, String value, String message) {
    Setting<?> setting =
        Settings.all().stream().filter(each -> each.key().equals(key)).findFirst().orElseThrow();

    assertThatThrownBy(() -> NodeSettings.load(Map.of(setting, value), Map.of(), null))
        .isInstanceOf(UsageException.class)
        .hasMessageContainingAll(setting.flag(), message);
  }
}
