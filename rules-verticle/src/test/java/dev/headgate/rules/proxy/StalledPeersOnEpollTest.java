package dev.headgate.rules.proxy;

import static org.assertj.core.api.Assumptions.assumeThat;

import dev.headgate.cluster.launch.EmbeddedNode;
import dev.headgate.cluster.settings.Settings;
import io.netty.channel.epoll.Epoll;

/** Containers seldom allow io_uring, and epoll pauses a socket in quite another way. */
class StalledPeersOnEpollTest extends StalledPeersTest {
  @Override
  protected EmbeddedNode.Builder configure(EmbeddedNode.Builder builder) {
    assumeThat(Epoll.isAvailable()).isTrue();
    return super.configure(builder).set(Settings.TRANSPORT, "epoll");
  }
}
