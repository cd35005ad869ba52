"""An old node and a new one must keep one count, which outlasts the old one."""

from collections import Counter

from race.machine import RaceError

from .clients import Answer, Request, new_clients, send
from .cluster import Cluster
from .policy import QUOTA
from .result import Result
from .testbed import Testbed

CLIENTS = 60
PARALLEL = 20
PART = 4


def upgrade(testbed: Testbed) -> Result:
    if testbed.old_jar is None:
        raise RaceError("it needs --old-jar")
    cluster = testbed.new_cluster([testbed.old_jar, testbed.jar])
    cluster.warm_up()
    spent, partly_spent = new_clients(CLIENTS), new_clients(CLIENTS)
    calls_before = [node.metric("limiter_calls_total") for node in cluster.nodes]
    failures = -cluster.limiter_failures()
    mixed = _ask(cluster, spent, 2 * QUOTA.events)
    begun = _ask(cluster, partly_spent, PART // 2)
    failures += cluster.limiter_failures()
    calls = [node.metric("limiter_calls_total") for node in cluster.nodes]
    cluster.replace(0, testbed.jar)
    cluster.warm_up()
    after = _ask(cluster, spent + partly_spent, QUOTA.events)
    passed = [
        _passed(mixed, spent),
        _passed(after, spent),
        _passed(begun + after, partly_spent),
    ]
    together, more, in_all = map(_span, passed)
    result = Result(
        tried=(
            f"clients with {QUOTA.events} a day ask an old and a new node, {PARALLEL} at once; "
            "then the old one is replaced"
        ),
        measured=(
            f"{CLIENTS} clients got {together} each, and {more} afterwards; {CLIENTS} that had "
            f"used {PART} got {in_all} in all; {failures:,} limiter failures while mixed"
        ),
        bound=f"exactly {QUOTA.events}, 0 and {QUOTA.events}",
        within_bound=passed == [{QUOTA.events}, {0}, {QUOTA.events}],
    )
    result.require_decisions(mixed + begun + after)
    result.require(
        all(now > before for now, before in zip(calls, calls_before)),
        "a node never charged the other",
    )
    return result


def _ask(cluster: Cluster, clients: list[str], times: int) -> list[Answer]:
    """A client's requests are next to each other, so that they race on both nodes."""
    requests = [
        Request(node, QUOTA.path, client)
        for client in clients
        for _ in range(times)
        for node in cluster.nodes
    ]
    return send(requests, PARALLEL)


def _passed(answers: list[Answer], clients: list[str]) -> set[int]:
    counts = Counter(answer.request.client for answer in answers if answer.status == 200)
    return {counts[client] for client in clients}


def _span(counts: set[int]) -> str:
    return f"{min(counts)} to {max(counts)}" if len(counts) > 1 else str(min(counts))
