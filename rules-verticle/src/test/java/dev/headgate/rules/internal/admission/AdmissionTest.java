package dev.headgate.rules.internal.admission;

import static org.assertj.core.api.Assertions.assertThat;

import dev.headgate.cluster.internal.net.Descriptors;
import dev.headgate.engine.net.IpAddress;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AdmissionTest {
  private static final long MB = 1 << 20;

  private Admission admission = new Admission(Capacity.ofConnections(1000));
  private Admission.Permit latest;

  @Test
  void theLastQuarterIsForThoseWithFewAndForTrustedProxies() {
    assertThat(takeAll("2001:db8::1", false)).isEqualTo(750);
    assertThat(takeAll("2001:db8::2", false)).as("the same /64").isZero();
    assertThat(takeAll("192.0.2.1", false)).isEqualTo(Admission.FEW);
    assertThat(takeAll("10.0.0.1", true)).isEqualTo(250 - Admission.FEW);
    assertThat(takeAll("192.0.2.2", false)).isZero();
  }

  @Test
  void aConnectionThatClosesGivesItsAddressItsPlaceBack() {
    takeAll("192.0.2.1", false);
    takeAll("192.0.2.2", false);

    latest.connectionClosed();

    assertThat(takeAll("192.0.2.1", false)).isZero();
    assertThat(takeAll("192.0.2.2", false)).isOne();
  }

  @Test
  void oneConnectionWithManyStreamsCannotTakeEveryRequest() {
    admission = new Admission(new Capacity(10, 0, 1000, 1000 * MB, MB));
    Admission.Permit greedy = connect("192.0.2.1");

    assertThat(requestAll(greedy, 0)).isEqualTo(750);
    assertThat(requestAll(connect("192.0.2.1"), 0)).as("on its next connection").isZero();
    assertThat(connect("192.0.2.2").admitRequest(0, false)).isNotNull();
    assertThat(admission.refusedRequests()).isEqualTo(2);
  }

  @Test
  void largeHeadsTakeMoreOfTheHeap() {
    admission = new Admission(new Capacity(10, 0, 1000, 8 * MB, MB));
    Admission.Permit permit = connect("192.0.2.1");
    int weight = (int) MB - Capacity.REQUEST_BYTES;

    Admission.Request first = permit.admitRequest(0, false);
    assertThat(first.grow(weight)).isTrue();
    assertThat(requestAll(permit, weight)).isEqualTo(5);
    assertThat(first.grow(1)).isFalse();
    first.growAnyway(2 * MB);
    assertThat(connect("192.0.2.2").admitRequest(0, false)).isNull();
    first.end();
    assertThat(requestAll(permit, 0)).isEqualTo(MB / Capacity.REQUEST_BYTES);
  }

  @ParameterizedTest
  @ValueSource(ints = {256, 512, 1024, 4096, 65_536})
  void connectionsAndTheirUpstreamsLeaveDescriptorsOver(int limit) {
    Descriptors descriptors = Descriptors.share(limit, 4);
    Capacity capacity = Capacity.of(20_000, 8000 * MB, descriptors, false, false);

    assertThat(capacity.connections() + descriptors.upstreams() + descriptors.admin())
        .isBetween(limit / 2, limit - 100);
  }

  @Test
  void aSmallContainerAdmitsFiveThousandRequestsFromOneAddress() {
    admission =
        new Admission(Capacity.of(20_000, 278 * MB, Descriptors.share(65_536, 2), false, false));

    for (int i = 0; i < 5000; i++) {
      assertThat(connect("192.0.2.1").admitRequest(1000, false)).isNotNull();
    }
  }

  private Admission.Permit connect(String address) {
    return admission.admit(IpAddress.parse(address), false);
  }

  private static int requestAll(Admission.Permit permit, int weight) {
    int taken = 0;
    while (permit.admitRequest(weight, false) != null) {
      taken++;
    }
    return taken;
  }

  private int takeAll(String address, boolean trusted) {
    for (int taken = 0; ; taken++) {
      Admission.Permit permit = admission.admit(IpAddress.parse(address), trusted);
      if (permit == null) {
        return taken;
      }
      latest = permit;
    }
  }
}
