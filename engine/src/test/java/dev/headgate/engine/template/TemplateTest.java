package dev.headgate.engine.template;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.engine.net.IpAddress;
import dev.headgate.engine.request.Headers;
import dev.headgate.engine.request.Request;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TemplateTest {
  private static final Request REQUEST =
      new Request(
          "POST",
          "/a//b%20c/../d?Q=x%20y&q=2&empty=",
          "Shop.Example.com:8443",
          "HTTP/2",
          true,
          Headers.of(
              List.of(
                  Map.entry("X-Two", "1"),
                  Map.entry("x-two", "2"),
                  Map.entry("X_Under", "posing"),
                  Map.entry("Cookie", "a=1; sid=abc"),
                  Map.entry("Authorization", "Basic YW5uOnNlY3JldA=="))),
          IpAddress.of(new byte[] {10, 0, 0, 1}),
          IpAddress.of(new byte[] {(byte) 192, 0, 2, 7}),
          null);

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          $remote_addr via $realip_remote_addr | 192.0.2.7 via 10.0.0.1
          $scheme://$host$uri                  | https://shop.example.com/a/d
          $http_host                           | Shop.Example.com:8443
          $request                             | POST /a//b%20c/../d?Q=x%20y&q=2&empty= HTTP/2.0
          [$arg_q][$arg_empty][$arg_none]      | [x%20y][][]
          ${cookie_sid}x                       | abcx
          $HTTP_X_TWO                          | 1, 2
          [$http_x_under]                      | []
          $remote_user                         | ann
          [$status]                            | []
          ^a$ and $) and ${dollar}uri and ${   | ^a$ and $) and $uri and ${
          """)
  void fillsInVariablesAsNginxDoes(String source, String expected) {
    assertThat(Template.compile(source).render(REQUEST)).isEqualTo(expected);
  }

  @Test
  void anUnknownVariableIsEmptyAndReported() {
    Template template = Template.compile("a$Nope-b");

    assertThat(template.constant()).isEqualTo("a-b");
    assertThat(template.unknown()).containsExactly("Nope");
  }
}
