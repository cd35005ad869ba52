package dev.headgate.cluster;

import java.util.Locale;

/** The roles in the order in which they start. They stop in reverse, so traffic ends first. */
public enum RoleName {
  LIMITER,
  ANALYTICS,
  ADMIN,
  RULES;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
