"""The soak: one node runs throughout and is measured, while the other two come and go."""

import argparse
import http.client
import itertools
import sys
import tempfile
import threading
import time
from collections import Counter
from contextlib import ExitStack
from http.server import ThreadingHTTPServer
from pathlib import Path
from statistics import median

from race.machine import RaceError, free_port

from .node import Node
from .visitors import Origin, Visit, browse, leave, read_slowly

ROUND_SECONDS = 45
TOLERATED_GROWTH = 1.2


class _QuietServer(ThreadingHTTPServer):
    request_queue_size = 256

    def handle_error(self, request: object, client_address: object) -> None:
        """Clients leave on purpose."""


def soak() -> str:
    parser = argparse.ArgumentParser(prog="bench/soak", description=__doc__)
    parser.add_argument("--minutes", type=int, choices=range(5, 61), metavar="N", default=15)
    minutes = parser.parse_args().minutes
    with ExitStack() as running:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="soak-")))
        origin = running.enter_context(_QuietServer(("127.0.0.1", 0), Origin))
        threading.Thread(target=origin.serve_forever, daemon=True).start()
        seeds = [f"127.0.0.1:{free_port()}" for _ in range(3)]
        flags = (f"--upstream=http://127.0.0.1:{origin.server_port}", f"--join={','.join(seeds)}")
        nodes = [Node(folder, f"--cluster-bind={seed}", *flags) for seed in seeds]
        for node in nodes:
            running.enter_context(node.running())
        report = _strain(nodes, time.monotonic() + 60 * minutes)
        for node in nodes:
            node.check_log()
    return f"{minutes} minutes: {report}"


def _strain(nodes: list[Node], deadline: float) -> str:
    steady = nodes[0]
    _deploy(steady, 0)
    tallies = []
    for node, visit in itertools.product(nodes, (browse, browse, read_slowly, leave)):
        tallies.append(Counter[str]())
        arguments = (visit, node.port, node is steady, tallies[-1], deadline)
        threading.Thread(target=_keep_visiting, args=arguments, daemon=True).start()
    heap, resident, files = [], [], []
    rounds = 0
    while (began := time.monotonic()) < deadline:
        rounds += 1
        _deploy(nodes[rounds % 3], rounds)
        leaver = nodes[1 + rounds % 2]
        leaver.stop(gently=rounds % 3 != 0)
        leaver.start()
        time.sleep(max(0, min(deadline, began + ROUND_SECONDS) - time.monotonic()))
        heap.append(steady.live_megabytes())
        resident.append(steady.resident_megabytes())
        files.append(float(steady.open_files()))
        print(f"round {rounds}: {heap[-1]:.0f} MB live, {files[-1]:.0f} files", file=sys.stderr)
    seen = sum(tallies, Counter[str]())
    if seen["broken"] or any(kind.startswith("5") for kind in seen) or not seen["429"]:
        raise RaceError(f"clients saw {dict(seen)}")
    return (
        f"{rounds} deploys and restarts; clients saw {dict(sorted(seen.items()))}; "
        f"{_flat('MB of live heap', heap)}, {_flat('MB resident', resident)}, "
        f"{_flat('open files', files)}; no leak, blocked thread or stack trace in a log"
    )


def _keep_visiting(visit: Visit, port: int, stays: bool, seen: Counter[str], until: float) -> None:
    while time.monotonic() < until:
        try:
            visit(port, seen)
        except (OSError, http.client.HTTPException):
            seen["broken" if stays else "node away"] += 1
            time.sleep(0.5)


def _deploy(node: Node, number: int) -> None:
    logins = {
        "when": 'http.request.uri.path eq "/login"',
        "key": "body_form:user",
        "count_when": "http.response.code eq 401",
    }
    rules = [
        {"name": "per-client", "events": 300 + number, "window": "1m"},
        {"name": "in-flight", "algorithm": "concurrency", "events": 20},
        {"name": "everyone", "key": "static", "sync": "shared", "events": 10**6, "window": "1m"},
        {"name": "logins", "events": 2, "window": "1m", "reserve": True, "ban": "20s", **logins},
    ]
    node.api("PUT", "/api/policy", {"global": {"trusted_proxies": ["127.0.0.1"]}, "rules": rules})
    node.api("POST", "/api/rate-rules/deploy")


def _flat(what: str, samples: list[float]) -> str:
    """Compares the last third with the middle one; the first is for warming up."""
    third = len(samples) // 3
    middle, last = median(samples[third:-third]), median(samples[-third:])
    if last > TOLERATED_GROWTH * middle:
        raise RaceError(f"{what} grew from {middle:.0f} to {last:.0f}: {samples}")
    return f"{middle:.0f} then {last:.0f} {what}"
