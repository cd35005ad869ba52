"""Hosts on two bridges: one for clients and the upstream, and one between nodes, for faults."""

import os
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from race.machine import RaceError, require

CLIENT_BRIDGE, CLUSTER_BRIDGE = "clients", "cluster"
# Where clients send from, and where the upstream listens.
OWN_ADDRESS = "198.18.0.254"


@dataclass(frozen=True)
class Host:
    number: int
    holder_pid: int

    @property
    def address(self) -> str:
        return f"198.18.0.{self.number}"

    @property
    def cluster_address(self) -> str:
        return f"198.18.1.{self.number}"

    @property
    def cluster_link(self) -> str:
        """The end that is on the bridge. Inside the host, a link has the name of its bridge."""
        return f"{CLUSTER_BRIDGE}{self.number}"

    @property
    def launcher(self) -> tuple[str, ...]:
        return (require("nsenter"), f"--target={self.holder_pid}", "--net")

    def retransmissions(self) -> int:
        lines = Path(f"/proc/{self.holder_pid}/net/snmp").read_text().splitlines()
        names, values = (line.split() for line in lines if line.startswith("Tcp:"))
        return int(values[names.index("RetransSegs")])

    def run(self, program: str, *arguments: str, script: str = "") -> str:
        return _run([*self.launcher, require(program), *arguments], script)


def make_bridges() -> None:
    ip(
        "link set lo up",
        f"link add name {CLIENT_BRIDGE} address 02:00:00:00:00:01 up type bridge",
        f"link add name {CLUSTER_BRIDGE} up type bridge",
        f"address add {OWN_ADDRESS}/24 dev {CLIENT_BRIDGE}",
    )


@contextmanager
def host(number: int) -> Iterator[Host]:
    """A namespace lasts as long as a process in it, so that nothing is left in /run/netns."""
    with background([require("unshare"), "--net", "sleep", "infinity"]) as holder:
        own = os.readlink("/proc/self/ns/net")
        wait_until(lambda: os.readlink(f"/proc/{holder.pid}/ns/net") != own, 10, "a namespace")
        made = Host(number, holder.pid)
        inside = ["link set lo up"]
        for bridge, address in (
            (CLIENT_BRIDGE, made.address),
            (CLUSTER_BRIDGE, made.cluster_address),
        ):
            ip(
                f"link add name {bridge}{number} type veth peer name {bridge} netns {holder.pid}",
                f"link set dev {bridge}{number} master {bridge} up",
            )
            inside += [f"address add {address}/24 dev {bridge}", f"link set dev {bridge} up"]
        made.run("ip", "-batch", "-", script="\n".join(inside))
        yield made


@contextmanager
def background(command: list[str]) -> Iterator["subprocess.Popen[bytes]"]:
    """Its input stays open, since the VDE programs stop at the end of theirs."""
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    ) as process:
        try:
            yield process
        finally:
            process.kill()


def ip(*commands: str) -> None:
    _run([require("ip"), "-batch", "-"], "\n".join(commands))


def is_forwarding(link: str) -> bool:
    return "state forwarding" in _run([require("ip"), "-details", "link", "show", "dev", link], "")


def wait_until(condition: Callable[[], bool], seconds: float, what: str) -> None:
    deadline, pause = time.monotonic() + seconds, 0.01
    while not condition():
        if time.monotonic() > deadline:
            raise RaceError(f"waited {seconds:.0f} s in vain for {what}")
        time.sleep(pause)
        pause = min(0.5, 2 * pause)


def _run(command: list[str], script: str) -> str:
    done = subprocess.run(command, input=script, capture_output=True, text=True, check=False)
    if done.returncode:
        raise RaceError(f"{' '.join(command)} failed: {done.stderr.strip()}")
    return done.stdout
