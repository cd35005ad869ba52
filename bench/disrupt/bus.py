"""Clients within their limit must not be refused while nodes see each other but cannot count."""

import time
from collections import defaultdict

from . import faults
from .clients import Answer, Request, new_clients, repeating
from .cluster import BUS_PORT
from .policy import RATE
from .result import Result
from .testbed import Testbed

CLIENTS = 30
PERIOD_SECONDS = 0.2
BEFORE_SECONDS, BLOCKED_SECONDS = 7, 15
BOUND = 0.01


def bus(testbed: Testbed) -> Result:
    cluster = testbed.three_nodes()
    requests = [
        Request(cluster.nodes[number % len(cluster.nodes)], RATE.path, client)
        for number, client in enumerate(new_clients(CLIENTS))
    ]
    match = f"tcp dport {BUS_PORT}"
    with repeating(lambda: requests, PERIOD_SECONDS) as answers:
        time.sleep(BEFORE_SECONDS)
        failures = -cluster.limiter_failures()
        with faults.dropping([(host, match) for host in cluster.hosts]) as drops:
            blocked = time.monotonic()
            time.sleep(BLOCKED_SECONDS)
            reopened = time.monotonic()
            members = min(node.metric("cluster_members") for node in cluster.nodes)
            failures += cluster.limiter_failures()
    before = [answer.status for answer in answers if answer.sent < blocked]
    during = [answer.status for answer in answers if blocked <= answer.sent < reopened]
    shares = [statuses.count(429) / len(statuses) for statuses in (before, during)]
    result = Result(
        tried=(
            f"{CLIENTS} clients, each on one of 3 nodes, send at "
            f"{RATE.seconds / PERIOD_SECONDS / RATE.events:.0%} of {RATE.events} in "
            f"{RATE.seconds} s; the bus port is blocked for {BLOCKED_SECONDS} s"
        ),
        measured=(
            f"{shares[1]:.1%} of {len(during):,} refused, and {shares[0]:.1%} before; "
            f"{failures:,} limiter failures"
        ),
        bound=f"{BOUND:.0%}",
        within_bound=max(shares) <= BOUND,
    )
    result.require_decisions(answers)
    result.require(drops.packets > 0, "no packet was dropped")
    result.require(failures > 0, "no charge timed out")
    result.require(members == len(cluster.nodes), "the cluster lost a member")
    result.require(_stayed_within_limit(answers), "stalls bunched a client's requests together")
    return result


def _stayed_within_limit(answers: list[Answer]) -> bool:
    """Whenever between sending and answering each was counted, no refusal can have been right."""
    by_client = defaultdict(list)
    for answer in answers:
        by_client[answer.request.client].append(answer)
    return all(
        later.sent - earlier.received >= RATE.seconds
        for own in by_client.values()
        for earlier, later in zip(own, own[RATE.events :])
    )
