package dev.headgate.cluster.settings;

/** The values of {@code --transport}. */
public enum TransportChoice {
  AUTO,
  IO_URING,
  EPOLL,
  NIO
}
