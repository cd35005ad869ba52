package dev.headgate.rules.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.counter.KeyHasher;
import dev.headgate.engine.document.Document;
import dev.headgate.engine.policy.PolicyReader;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RedactionTest {
  private final Redaction redaction = new Redaction(new KeyHasher(1, 2));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          /a?token=abc&page=2                        | /a?token=***&page=2
          /a?Access_Token=abc&PASSWORD=x&pwd=y       | /a?Access_Token=***&PASSWORD=***&pwd=***
          /a?apiKey=1&api-key=2&apikey=3&key=4       | /a?apiKey=***&api-key=***&apikey=***&key=***
          /a?%74oken=abc&user%5Bpassword%5D=x        | /a?%74oken=***&user%5Bpassword%5D=***
          /a?X-Amz-Signature=f00&code=g              | /a?X-Amz-Signature=***&code=***
          /a?next=%2Freset%3Ftoken%3Dabc&b=%2F%3Fp=1 | /a?next=***&b=%2F%3Fp=1
          /a?x=1;secret=2                            | /a?x=***
          /cart;jsessionid=ABC;v=1?q=1               | /cart;jsessionid=***;v=1?q=1
          /a?keyword=hat&author=ann&monkey=1&&token  | /a?keyword=hat&author=ann&monkey=1&&token
          /a?q=%zz&=1                                | /a?q=%zz&=1
          """)
  void secretsAreMaskedAndTheRestIsLeftAsSent(String sent, String shown) {
    assertThat(redaction.url(sent)).isEqualTo(shown);
  }

  @Test
  void anArgumentThatARuleCountsByBecomesAFingerprint() {
    String yaml = "rules: [{name: a, key: 'query:who', events: 1, window: 1m}]";
    redaction.adopt(PolicyReader.read(Document.parse("policy", yaml.getBytes(UTF_8)).root()));
    assertThat(redaction.url("/?who=ann"))
        .matches("/\\?who=\\*\\*\\*[0-9a-f]{8}")
        .isEqualTo(redaction.url("/?who=%61nn"))
        .isNotEqualTo(redaction.url("/?who=bob"));
  }

  @Test
  void aLongTargetIsCutWithoutUncoveringASecret() {
    assertThat(redaction.url("/?pad=" + "x".repeat(2020) + "&token=" + "s".repeat(500)))
        .doesNotContain("ss");
    assertThat(redaction.url("/" + "x".repeat(9000))).hasSize(2048).endsWith("…");
  }
}
