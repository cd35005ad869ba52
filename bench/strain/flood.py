"""Two floods that must not change how a node treats its other clients."""

import json
import resource
import socket
import tempfile
from contextlib import ExitStack
from pathlib import Path

from race import load
from race.machine import RaceError, free_port, pick_cores
from race.nginx import origin
from race.scenarios import Scenario
from race.server import Server, serving

from .node import Node

MAX_KEYS = 10_000
IDLE_CONNECTIONS = 10_000
OFFENDER = "203.0.113.1"


def flood() -> str:
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    with ExitStack() as running:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="flood-")))
        port, policy = free_port(), folder / "policy.json"
        running.enter_context(serving([origin(port, folder)], pick_cores().others, folder))
        rules = [{"name": "per-client", "events": 3, "window": "1h"}]
        policy.write_text(
            json.dumps({"global": {"trusted_proxies": ["127.0.0.1"]}, "rules": rules})
        )
        flags = (f"--upstream=http://127.0.0.1:{port}", f"--policy={policy}")
        node = running.enter_context(Node(folder, f"--max-keys={MAX_KEYS}", *flags).running())
        report = f"{_new_keys(node, folder)}\n{_idle_connections(node)}"
        node.check_log()
    return report


def _new_keys(node: Node, folder: Path) -> str:
    _expect([node.status("/", OFFENDER) for _ in range(4)], [200, 200, 200, 429])
    strangers = load.full(Scenario("flood", "", (), clients=1_000_000), folder)
    server, seconds = Server(frozenset(), node.port), 5
    # Each run of wrk starts from the same client, so one run must be long enough.
    while (
        sent := load.measure(server, strangers, pick_cores().others, seconds).requests
    ) < 10 * MAX_KEYS:
        seconds *= 2
        if seconds > 80:
            raise RaceError(f"only {sent:,} requests in {seconds // 2} s")
    _expect([node.status("/", OFFENDER)], [429])
    return f"after {sent:,} other clients through a table of {MAX_KEYS:,}, a refused one still is"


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
