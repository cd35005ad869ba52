"""How soon a large deploy is enforced, and whether many deploys under load lose or leak."""

import http.client
import json
import os
import re
import subprocess
import tempfile
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path
from statistics import median

from .lone import Node, running_node
from .machine import RaceError, free_port, require
from .nginx import origin
from .server import serving

RULES = 1000
TIMED_DEPLOYS = 20
TARGET_MILLIS = 200
DEPLOYS_UNDER_LOAD = 500
CLIENTS = 8
LIMIT = 1_000_000_000
# Vert.x's worker pools fill up to a fixed size, however little they are used.
POOLED_THREAD = re.compile(r"vert\.x-(worker|internal-blocking)|C[12] Compiler|GC Thread|G1 ")
WATCHED_CLASSES = {
    "timers": "io.vertx.core.impl.VertxImpl$InternalTimerHandler",
    "compiled policies": "dev.headgate.engine.decision.CompiledPolicy",
}


def measure() -> str:
    port = free_port()
    with (
        tempfile.TemporaryDirectory(prefix="race-") as folder,
        serving([origin(port, Path(folder))], min(os.sched_getaffinity(0)), Path(folder)),
        running_node(port) as node,
    ):
        return f"{_large(node)}\n{_under_load(node)}"


def _large(node: Node) -> str:
    millis = []
    for limit in range(100, 100 + TIMED_DEPLOYS):
        rules = [
            {
                "name": f"rule-{i}",
                "when": f'starts_with(http.request.uri.path, "/{i}/")',
                "events": limit,
                "window": "1m",
            }
            for i in range(RULES)
        ]
        _call(node, "PUT", "/api/policy", {"rules": rules})
        began = time.monotonic()
        _call(node, "POST", "/api/rate-rules/deploy", {})
        millis.append((time.monotonic() - began) * 1000)
        if _header(node, f"/{RULES - 1}/", "X-RateLimit-Limit") != limit:
            raise RaceError("a deploy answered before it was enforced")
    return (
        f"{RULES:,} rules enforced in {median(millis):.0f} ms (first {millis[0]:.0f}, slowest "
        f"{max(millis):.0f}; target {TARGET_MILLIS}), {TIMED_DEPLOYS} deploys"
    )


def _under_load(node: Node) -> str:
    def deploy(number: int) -> None:
        rule = {"name": "all", "events": LIMIT - number, "window": "1d"}
        _call(node, "PUT", "/api/policy", {"rules": [rule]})
        _call(node, "POST", "/api/rate-rules/deploy", {})

    deploy(0)
    before = _census(node)
    done = threading.Event()
    with ThreadPoolExecutor(CLIENTS) as pool:
        clients = [pool.submit(_send_until, node, done) for _ in range(CLIENTS)]
        try:
            for number in range(1, DEPLOYS_UNDER_LOAD + 1):
                deploy(number)
        finally:
            done.set()
        statuses = sum((client.result() for client in clients), Counter[int]())
    sent = statuses.total()
    counted = LIMIT - DEPLOYS_UNDER_LOAD - _header(node, "/", "X-RateLimit-Remaining") - 1
    after = _census(node)
    report = (
        f"{DEPLOYS_UNDER_LOAD} deploys under load: {sent:,} requests, {statuses[200]:,} answered "
        f"200, {counted:,} counted; "
        + ", ".join(f"{kind} {before[kind]} -> {after[kind]}" for kind in before)
    )
    # A timer may belong to a connection or a call that is open at that moment.
    leaked = any(after[kind] > before[kind] + CLIENTS for kind in before)
    if leaked or not sent == statuses[200] == counted:
        raise RaceError(report)
    return report


def _send_until(node: Node, done: threading.Event) -> Counter[int]:
    statuses = Counter[int]()
    with closing(_connect(node.port)) as connection:
        while not done.is_set():
            connection.request("GET", "/")
            answer = connection.getresponse()
            answer.read()
            statuses[answer.status] += 1
    return statuses


def _census(node: Node) -> dict[str, int]:
    """What is alive in the JVM after a full collection."""

    def ask(command: str) -> str:
        return subprocess.check_output([require("jcmd"), str(node.pid), command], text=True)

    threads = re.findall(r'^"(.*?)"', ask("Thread.print"), re.MULTILINE)
    census = {"threads outside pools": sum(not POOLED_THREAD.match(name) for name in threads)}
    histogram = ask("GC.class_histogram")
    for kind, name in WATCHED_CLASSES.items():
        row = re.search(rf"(\d+) +\d+ +{re.escape(name)}$", histogram, re.MULTILINE)
        if row is None:
            raise RaceError(f"the heap has no {name}, so {kind} cannot be counted")
        census[kind] = int(row[1])
    return census


def _call(node: Node, method: str, path: str, body: object) -> None:
    with closing(_connect(node.admin_port)) as connection:
        token = (node.data / "admin-token").read_text().strip()
        connection.request(method, path, json.dumps(body), {"Authorization": f"Bearer {token}"})
        answer = connection.getresponse()
        text = answer.read().decode()
        if answer.status != http.HTTPStatus.OK:
            raise RaceError(f"{method} {path} answered {answer.status}: {text}")


def _header(node: Node, path: str, name: str) -> int:
    with closing(_connect(node.port)) as connection:
        connection.request("GET", path)
        return int(connection.getresponse().getheader(name, "-1"))


def _connect(port: int) -> http.client.HTTPConnection:
    return http.client.HTTPConnection("127.0.0.1", port, timeout=60)
