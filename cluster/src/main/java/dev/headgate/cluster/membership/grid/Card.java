package dev.headgate.cluster.membership.grid;

import dev.headgate.cluster.RoleName;
import dev.headgate.cluster.membership.Member;
import dev.headgate.cluster.secret.Seal;
import dev.headgate.cluster.settings.HostPort;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.Base64;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a member tells the others as it joins, sealed, so that only holders of the secret are ever
 * listed.
 */
record Card(Member member, HostPort bus) {
  static final String ATTRIBUTE = "headgate.card";

  static Optional<Card> open(String attribute, Seal seal) {
    try {
      return seal.open(ATTRIBUTE, Base64.getDecoder().decode(attribute))
          .map(json -> fromJson(new JsonObject(Buffer.buffer(json))));
    } catch (IllegalArgumentException notBase64) {
      return Optional.empty();
    }
  }

  String id() {
    return member.id();
  }

  String sealedWith(Seal seal) {
    JsonObject json =
        JsonObject.of("id", member.id(), "name", member.name(), "protocol", member.protocol())
            .put("roles", new JsonArray(member.roles().stream().map(RoleName::toString).toList()))
            .put("bus_host", bus.host())
            .put("bus_port", bus.port());
    return Base64.getEncoder().encodeToString(seal.close(ATTRIBUTE, json.toBuffer().getBytes()));
  }

  /** Roles that only a newer release knows are left out. */
  private static Card fromJson(JsonObject json) {
    JsonArray roles = json.getJsonArray("roles");
    return new Card(
        new Member(
            json.getString("id"),
            json.getString("name"),
            Stream.of(RoleName.values())
                .filter(role -> roles.contains(role.toString()))
                .collect(Collectors.toSet()),
            json.getInteger("protocol")),
        new HostPort(json.getString("bus_host"), json.getInteger("bus_port")));
  }
}
