package dev.headgate.cluster.launch;

/** Settings that Netty and the JDK read once, from system properties, at their first use. */
final class LibraryFlags {
  private LibraryFlags() {}

  /** A value given with {@code -D} is kept. */
  static void apply() {
    // With one standing poll for each socket, io_uring never reports a reset that arrives together
    // with data (Netty 4.2.20), and the connection stays open until a timeout.
    set("io.netty.iouring.pollAddMultishotEnabled", false);
    // A standing accept takes descriptors before anybody can refuse the connection, and when there
    // are none left Netty starts it again at once, for ever.
    set("io.netty.iouring.acceptMultiShotEnabled", false);
    // Or a TLS 1.2 client could have the node sign one handshake after another, past every limit.
    set("jdk.tls.rejectClientInitiatedRenegotiation", true);
  }

  private static void set(String property, boolean value) {
    System.getProperties().putIfAbsent(property, Boolean.toString(value));
  }
}
