package dev.headgate.formats;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import org.junit.jupiter.api.Test;

class YamlWriterTest {
  @Test
  void writesAPolicyAsAPersonWould() {
    String yaml =
        """
        version: 1

        global:
          trusted_proxies: [10.0.0.0/8, "::1"]

        rules:
          - name: search
            service: "*.example.com"
            when: starts_with(http.request.uri.path, "/search")
            events: 5

          - name: "404"
            conditions:
              - {field: country, operator: eq, value: "NO"}
        """;
    assertThat(YamlWriter.write(Source.of("", yaml).document().root())).isEqualTo(yaml);
  }

  @Property(tries = 500)
  void anyTextReadsBackTheSame(@ForAll("texts") String text) {
    ObjectNode tree = JsonNodeFactory.instance.objectNode().put("value", text);
    tree.putObject("names").put("k" + text, 1);
    tree.putArray("list").add(text).addObject().putArray("inner").addObject().put("k", text);
    tree.putArray("short").add(text);
    assertThat(Source.of("", YamlWriter.write(tree)).document().root()).isEqualTo(tree);
  }

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.oneOf(
        Arbitraries.strings().ofMaxLength(12),
        Arbitraries.strings().withChars(" :#-'\"\\{}[],&*!|>%@`?~\n\t.1ae/$").ofMaxLength(6));
  }
}
