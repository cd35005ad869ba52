"""Faults that last as long as a block: dropped packets, delayed packets and a stopped process."""

import os
import re
import signal
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from race.machine import require

from .network import CLUSTER_BRIDGE, Host, background, ip, is_forwarding, wait_until

# A closed port answers from the kernel, so the time does not depend on how busy a node is.
ROUND_TRIP = """
import socket, sys, time
times = []
for _ in range(3):
    began = time.monotonic()
    socket.socket().connect_ex((sys.argv[1], 9))
    times.append(time.monotonic() - began)
print(min(times))
"""


@dataclass
class Drops:
    """Filled in when the block ends."""

    packets: int = 0


@contextmanager
def dropping(rules: Sequence[tuple[Host, str]]) -> Iterator[Drops]:
    """Each host drops what matches its nftables expression.

    It does so on input, since a drop on output is reported to the sender's TCP.
    """
    drops = Drops()
    with ExitStack() as undo:
        for host, match in rules:
            table = f"""
                table inet fault {{
                    chain input {{
                        type filter hook input priority 0
                        iifname "{CLUSTER_BRIDGE}" {match} counter drop
                    }}
                }}\n"""
            host.run("nft", "-f", "-", script=table)
            undo.callback(host.run, "nft", "delete table inet fault")
        yield drops
        for host, _ in rules:
            counts = re.findall(r"packets (\d+)", host.run("nft", "list table inet fault"))
            drops.packets += sum(map(int, counts))


@contextmanager
def delaying(hosts: Sequence[Host], millis: int) -> Iterator[None]:
    """Delays each direction between any two hosts: half on the link of each."""
    # VDE passes packets as datagrams, of which a new namespace queues only ten.
    Path("/proc/sys/net/unix/max_dgram_qlen").write_text("4096")
    with ExitStack() as undo:
        for host in hosts:
            undo.enter_context(_delay_line(host, millis / 2))
        for host in hosts:
            ip(f"link set dev {host.cluster_link} master detour{host.number}")
            undo.callback(ip, f"link set dev {host.cluster_link} master {CLUSTER_BRIDGE}")
        yield


def round_trip_millis(source: Host, target: Host) -> float:
    return 1000 * float(source.run(sys.executable, "-c", ROUND_TRIP, target.cluster_address))


@contextmanager
def stopped(pid: int) -> Iterator[None]:
    os.kill(pid, signal.SIGSTOP)
    try:
        yield
    finally:
        os.kill(pid, signal.SIGCONT)


@contextmanager
def _delay_line(host: Host, millis: float) -> Iterator[None]:
    """A bridge that reaches the cluster's through wirefilter, as not every kernel has netem."""
    detour, near, far = (f"{name}{host.number}" for name in ("detour", "near", "far"))
    with ExitStack() as undo:
        ip(f"link add name {detour} up type bridge")
        undo.callback(ip, f"link delete dev {detour}")
        for tap, bridge in ((near, detour), (far, CLUSTER_BRIDGE)):
            ip(f"tuntap add dev {tap} mode tap", f"link set dev {tap} master {bridge} up")
            undo.callback(ip, f"link delete dev {tap}")
        hub = Path(undo.enter_context(tempfile.TemporaryDirectory()), "hub")
        undo.enter_context(
            background([require("vde_switch"), "--hub", "--tap", near, "--sock", str(hub)])
        )
        wait_until((hub / "ctl").exists, 10, "vde_switch")
        undo.enter_context(
            background([require("wirefilter"), "-v", f"{hub}:tap://{far}", "-d", str(millis)])
        )
        wait_until(lambda: is_forwarding(near) and is_forwarding(far), 10, "wirefilter")
        yield
