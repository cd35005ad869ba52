package dev.headgate.engine.policy;

import dev.headgate.engine.document.Field;
import java.util.Optional;
import java.util.Set;

/** A set of response headers that tell a client about its limit. */
public enum HeaderFamily {
  X_RATELIMIT,
  IETF;

  static Optional<Set<HeaderFamily>> read(Field field) {
    return field.isPresent()
        ? Optional.of(Set.copyOf(field.each(item -> item.choice(HeaderFamily.class))))
        : Optional.empty();
  }
}
