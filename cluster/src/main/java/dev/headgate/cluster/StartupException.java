package dev.headgate.cluster;

/** Why a node cannot start, in words for its operator. It is printed without a stack trace. */
public class StartupException extends RuntimeException {

  public StartupException(String message) {
    super(message);
  }

  public StartupException(String message, Throwable cause) {
    super(message, cause);
  }
}
