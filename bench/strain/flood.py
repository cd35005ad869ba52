"""Floods that must not change how a node in a 512 MB container treats its other clients."""

import json
import resource
import socket
import tempfile
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from race import load
from race.machine import RaceError, free_port, pick_cores, require
from race.nginx import download_origin
from race.scenarios import Scenario
from race.server import Server, serving

from . import stalls
from .node import SMALL_CONTAINER, Node

CONTAINER_BYTES = 512 << 20
MAX_KEYS = 10_000
CROWD = 200_000
# With 20,000 files, a node starts to close idle connections just above this.
IDLE_CONNECTIONS = 9000
STALLED = 5000
FEW_FILES = 1024
OFFENDER = "203.0.113.1"
UNLIMITED = {"name": "ample", "events": 1_000_000, "window": "1h"}


@dataclass(frozen=True)
class Site:
    folder: Path
    origin_port: int

    @contextmanager
    def node(
        self, rules: list[dict[str, object]], *flags: str, launcher: Sequence[str] = ()
    ) -> Iterator[Node]:
        with stalls.deaf_upstream() as deaf_port:
            deaf = {
                "host": stalls.DEAF_HOST,
                "upstreams": [f"http://127.0.0.1:{deaf_port}"],
                "read_timeout": "5m",
            }
            policy = self.folder / "policy.json"
            sections = {"global": {"trusted_proxies": ["127.0.0.1"]}, "services": [deaf]}
            policy.write_text(json.dumps(sections | {"rules": rules}))
            flags += (f"--upstream=http://127.0.0.1:{self.origin_port}", f"--policy={policy}")
            node = Node(self.folder, *flags, jvm_options=SMALL_CONTAINER, launcher=launcher)
            with node.running():
                yield node
                node.check_log()
                if (peak := node.peak_resident_bytes()) > CONTAINER_BYTES:
                    raise RaceError(f"the node took {peak >> 20} MB")


def flood() -> str:
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with tempfile.TemporaryDirectory(prefix="flood-") as scratch:
        site = Site(Path(scratch), free_port())
        origin = download_origin(site.origin_port, site.folder, 2 * STALLED)
        with serving([origin], pick_cores().others, site.folder):
            rule = {"name": "per-client", "events": 3, "window": "1h"}
            with site.node([rule], f"--max-keys={MAX_KEYS}") as node:
                lines = [_new_keys(node, site.folder), _idle_connections(node)]
            for name, request in (("readers", stalls.DOWNLOAD), ("uploads", stalls.UPLOAD)):
                with site.node([UNLIMITED]) as node:
                    lines.append(
                        f"{STALLED:,} stalled {name}: {_stall(node, [(STALLED, request)])}"
                    )
            lines += [_few_descriptors(site), _crowded_table(site), _all_at_once(site)]
    return "\n".join(lines)


def _stall(node: Node, floods: list[tuple[int, bytes]], source: str = "127.0.0.1") -> str:
    """Another client asks throughout, and must be served every time."""
    waits = []
    with stalls.stallers(node.port, source) as stalled:
        for count, request in floods:
            stalled.add(count, request)
        for _ in range(30):
            stalled.push()
            began = time.monotonic()
            _expect([node.status("/", "203.0.113.2")], [200])
            waits.append(time.monotonic() - began)
            time.sleep(0.3)
        kernel = stalls.kernel_megabytes()
        return (
            f"{node.metric('connections'):,.0f} connections held and "
            f"{node.metric('overload_total'):,.0f} given up; "
            f"{node.metric('transit_bytes') / 2**20:.0f} MB in transit, "
            f"{node.live_megabytes():.0f} MB of live heap, "
            f"{node.peak_resident_bytes() >> 20} MB resident at most, {kernel:,} MB in the kernel; "
            f"others waited {median(waits) * 1000:.0f} ms, and {max(waits):.1f} s at most"
        )


def _few_descriptors(site: Site) -> str:
    launcher = (require("prlimit"), f"--nofile={FEW_FILES}:{FEW_FILES}")
    with site.node([UNLIMITED], launcher=launcher) as node:
        with stalls.stallers(node.port) as stalled:
            stalled.add(2 * FEW_FILES, stalls.HANGING)
            for _ in range(15):
                _expect([node.probe()], [200])
                time.sleep(1)
            files, held = node.open_files(), node.metric("requests_in_flight")
        time.sleep(1)
        _expect([node.status("/", "203.0.113.2")], [200])
        return (
            f"{2 * FEW_FILES:,} requests to an upstream that hangs, with {FEW_FILES:,} files: "
            f"{held:.0f} held in {files} files; probes answered; "
            f"{node.log.stat().st_size:,} bytes of log"
        )


def _crowded_table(site: Site) -> str:
    rules: list[dict[str, object]] = [
        {"name": "crowd", "events": 300, "window": "10m", "when": _path('ne "/steady"')},
        {"name": "steady", "events": 30, "window": "3s", "when": _path('eq "/steady"')},
    ]
    with site.node(rules, f"--max-keys={CROWD + CROWD // 10}") as node:
        sent = _crowd(node, site.folder, CROWD, 5 * CROWD)

        def steady(client: int) -> list[int]:
            statuses = []
            for _ in range(70):
                time.sleep(3 / 24)
                statuses.append(node.status("/steady", f"203.0.113.{client}"))
            return statuses

        with ThreadPoolExecutor(20) as pool:
            statuses = [status for some in pool.map(steady, range(20)) for status in some]
        _expect(sorted(set(statuses)), [200])
        return (
            f"after {sent:,} requests from {CROWD:,} clients, none of {len(statuses):,} from "
            f"newcomers at 80% of their limit was refused; "
            f"{node.metric('precision_losses_total'):,.0f} keys lost precision"
        )


def _all_at_once(site: Site) -> str:
    with site.node([UNLIMITED]) as node:
        _crowd(node, site.folder, 700_000, 2_100_000)
        keys = node.metric("keys_held")
        floods = [(3000, stalls.DOWNLOAD), (3000, stalls.UPLOAD), (4000, stalls.ENDLESS_HEAD)]
        # More than the node takes. Coming through the trusted proxy, they could take all of it.
        outcome = _stall(node, floods, source="127.0.0.2")
        return f"{keys:,.0f} keys, then readers, uploads and endless heads: {outcome}"


def _path(comparison: str) -> str:
    return f"http.request.uri.path {comparison}"


def _crowd(node: Node, folder: Path, clients: int, requests: int) -> int:
    """Sends at least so many requests, from the clients in turn, within ten minutes."""
    crowd = load.full(Scenario("crowd", "", (), clients=clients), folder)
    server, seconds, sent = Server(frozenset(), node.port), 10, 0
    for _ in range(4):
        sample = load.measure(server, crowd, pick_cores().others, seconds)
        sent += sample.requests
        # Each run of wrk starts from the same client, so the last must be long enough by itself.
        if sample.requests >= clients and sent >= requests:
            return sent
        seconds = min(
            190, 1 + int(1.1 * max(clients, requests - sent) / sample.requests_per_second)
        )
    raise RaceError(f"only {sent:,} requests of {requests:,}")


def _new_keys(node: Node, folder: Path) -> str:
    _expect([node.status("/", OFFENDER) for _ in range(4)], [200, 200, 200, 429])
    sent = _crowd(node, folder, 10 * MAX_KEYS, 10 * MAX_KEYS)
    _expect([node.status("/", OFFENDER)], [429])
    return (
        f"after {sent:,} requests from {10 * MAX_KEYS:,} clients through a table of {MAX_KEYS:,}, "
        "a refused one still is"
    )


def _idle_connections(node: Node) -> str:
    with ExitStack() as idle:
        for _ in range(IDLE_CONNECTIONS):
            connection = idle.enter_context(socket.create_connection(("127.0.0.1", node.port), 30))
            # After an answer a connection may stay for much longer than before its first request.
            connection.sendall(
                f"GET / HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: {OFFENDER}\r\n\r\n".encode()
            )
            connection.recv(4096)
        _expect([node.status("/", "203.0.113.2"), node.status("/", OFFENDER)], [200, 429])
        if (files := node.open_files()) < IDLE_CONNECTIONS:
            raise RaceError(f"the node held only {files:,} connections")
        heap = node.live_megabytes()
    return f"with {IDLE_CONNECTIONS:,} idle connections it serves, in {heap:.0f} MB of heap"


def _expect(statuses: list[int], expected: list[int]) -> None:
    if statuses != expected:
        raise RaceError(f"the node answered {statuses}, not {expected}")
