package dev.headgate.cluster.settings;

import dev.headgate.cluster.StartupException;

/** A mistake on the command line itself, which has an exit code of its own. */
public final class UsageException extends StartupException {

  UsageException(String message) {
    super(message);
  }
}
