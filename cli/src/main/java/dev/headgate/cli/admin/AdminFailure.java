package dev.headgate.cli.admin;

import dev.headgate.cluster.StartupException;

/** The server could not be reached or said no. It is printed without a stack trace. */
public final class AdminFailure extends StartupException {
  public AdminFailure(String message) {
    super(message);
  }

  AdminFailure(String message, Throwable cause) {
    super(message, cause);
  }
}
