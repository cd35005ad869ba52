package dev.headgate.cluster.secret;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.headgate.cluster.StartupException;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

class ClusterSecretTest {
  private static final byte[] PLAIN = "a policy".getBytes(UTF_8);

  private final ClusterSecret secret = new ClusterSecret("0123456789abcdef");
  private final ClusterSecret other = new ClusterSecret("0123456789abcdeF");

  @Test
  void aShortSecretIsRefused() {
    assertThatThrownBy(() -> new ClusterSecret("0123456789abcde"))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining("at least 16 characters");
  }

  @Test
  void theNameFollowsFromTheSecret() {
    assertThat(secret.clusterName())
        .isEqualTo(new ClusterSecret("0123456789abcdef").clusterName())
        .isNotEqualTo(other.clusterName());
  }

  @Test
  void aSealOpensOnlyWithItsSecretAndInItsPlace() {
    byte[] sealed = secret.seal().close("here", PLAIN);

    assertThat(new String(sealed, ISO_8859_1)).doesNotContain("policy");
    assertThat(secret.seal().close("here", PLAIN)).isNotEqualTo(sealed);
    assertThat(secret.seal().open("here", sealed)).contains(PLAIN);
    assertThat(secret.seal().open("there", sealed)).isEmpty();
    assertThat(other.seal().open("here", sealed)).isEmpty();
  }

  @Test
  void aChangedOrShortenedSealDoesNotOpen() {
    byte[] sealed = secret.seal().close("here", PLAIN);
    for (int at = 0; at < sealed.length; at++) {
      byte[] changed = sealed.clone();
      changed[at] ^= 1;
      assertThat(secret.seal().open("here", changed)).isEmpty();
      assertThat(secret.seal().open("here", Arrays.copyOf(sealed, at))).isEmpty();
    }
  }
}
