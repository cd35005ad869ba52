package dev.headgate.engine.policy;

import dev.headgate.engine.match.Field;
import dev.headgate.engine.match.Operand;
import java.util.Set;

/** The fields behind nginx's variables, for whoever asks what a rule depends on. */
final class VariableSources {
  private VariableSources() {}

  static Set<Operand.Read> of(String variable) {
    String[] family = variable.split("_", 2);
    String member = family[family.length - 1];
    Operand.Read read =
        switch (variable) {
          case "host", "server_name", "http_host" -> field(Field.HOST);
          case "scheme", "https" -> field(Field.TLS);
          case "request_method" -> field(Field.METHOD);
          case "uri", "document_uri" -> field(Field.PATH);
          case "request", "request_uri", "url", "args", "query_string", "is_args" ->
              field(Field.RAW_URI);
          case "server_protocol" -> field(Field.VERSION);
          case "geoip_country_code" -> field(Field.COUNTRY);
          case "remote_user" -> header("authorization");
          case "proxy_add_x_forwarded_for" -> field(Field.FORWARDED_FOR);
          default ->
              switch (family[0]) {
                case "http" -> header(member);
                case "content" -> header(variable);
                case "arg" -> new Operand.Read(Field.ARGUMENT, member);
                case "cookie" -> new Operand.Read(Field.COOKIE, member);
                default -> field(Field.CLIENT);
              };
        };
    return Set.of(read);
  }

  private static Operand.Read field(Field field) {
    return new Operand.Read(field, "");
  }

  private static Operand.Read header(String name) {
    return new Operand.Read(Field.HEADER, name.replace('_', '-'));
  }
}
