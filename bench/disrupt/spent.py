"""Clients that have spent a daily quota must get nothing more, whatever the fault."""

import sys
import time
from collections import Counter
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field

from race.machine import RaceError
from race.server import START_SECONDS

from . import faults, wrk
from .clients import Answer, Request, new_clients, repeating, send
from .cluster import Cluster
from .network import wait_until
from .policy import AMPLE, QUOTA
from .result import Result
from .testbed import Testbed

CLIENTS = 60
SPENT_PER_NEW_CLIENT = 6
SPEND_ATTEMPTS = 3
# A refusal is promised to outlast a fault that comes this much later.
QUIET_SECONDS = 1
ROUND_SECONDS = 0.5
AFTER_SECONDS = 3
SPLIT_SECONDS, FREEZE_SECONDS, LOSS_SECONDS, DELAY_SECONDS = 18, 8, 15, 12
LOSS_PERCENT = 5
DELAY_MILLIS = 80
# About 1,500 requests a second. At full load the new node would take a minute to start.
JOIN_CONNECTIONS, JOIN_PAUSE_MILLIS = 50, 100


@dataclass
class _Trial:
    cluster: Cluster
    spent: list[str]
    failures: int = 0
    answers: list[Answer] = field(default_factory=list)


def split(testbed: Testbed) -> Result:
    trial = _spend(testbed.three_nodes())
    *others, lone = trial.cluster.hosts
    rules = [(lone, ""), *((host, f"ip saddr {lone.cluster_address}") for host in others)]
    with _retrying(trial) as begin, faults.dropping(rules) as drops:
        begin()
        time.sleep(SPLIT_SECONDS)
        members = trial.cluster.nodes[-1].metric("cluster_members")
    result = _judge(trial, f"one of 3 nodes is cut off for {SPLIT_SECONDS} s")
    result.require(drops.packets > 0, "no packet was dropped")
    result.require(trial.failures > 0, "no charge timed out")
    result.require(members == 1, "the node was never alone")
    return result


def freeze(testbed: Testbed) -> Result:
    trial = _spend(testbed.three_nodes())
    frozen = trial.cluster.nodes[-1]
    with _retrying(trial) as begin, faults.stopped(frozen.pid):
        begin()
        time.sleep(FREEZE_SECONDS)
        thawed = time.monotonic()
    queued = [
        answer.status
        for answer in _of_spent(trial)
        if answer.request.node is frozen and answer.sent < thawed < answer.received
    ]
    result = _judge(trial, f"one of 3 nodes is frozen for {FREEZE_SECONDS} s")
    result.measured += f"; {queued.count(200)} of {len(queued):,} queued at the frozen node passed"
    result.require(trial.failures > 0, "no charge timed out")
    result.require(len(queued) >= CLIENTS, "too few requests were queued")
    return result


def loss(testbed: Testbed) -> Result:
    trial = _spend(testbed.three_nodes())
    rules = [(host, f"numgen random mod 100 < {LOSS_PERCENT}") for host in trial.cluster.hosts]
    with _retrying(trial) as begin, faults.dropping(rules) as drops:
        begin()
        time.sleep(LOSS_SECONDS)
    result = _judge(trial, f"{LOSS_PERCENT}% packet loss between 3 nodes for {LOSS_SECONDS} s")
    result.measured += f"; {drops.packets:,} packets dropped"
    result.require(drops.packets > 0, "no packet was dropped")
    return result


def delay(testbed: Testbed) -> Result:
    trial = _spend(testbed.three_nodes())
    hosts = trial.cluster.hosts
    resent = -sum(host.retransmissions() for host in hosts)
    with _retrying(trial) as begin, faults.delaying(hosts, DELAY_MILLIS):
        begin()
        time.sleep(DELAY_SECONDS)
        trips = [faults.round_trip_millis(host, hosts[i - 1]) for i, host in enumerate(hosts)]
        resent += sum(host.retransmissions() for host in hosts)
    result = _judge(trial, f"{DELAY_MILLIS} ms each way between 3 nodes for {DELAY_SECONDS} s")
    result.measured += f"; round trips of {min(trips):.0f} to {max(trips):.0f} ms"
    result.measured += f", {resent:,} segments retransmitted"
    result.require(min(trips) >= 1.9 * DELAY_MILLIS, "packets were not delayed")
    result.require(max(trips) <= 4 * DELAY_MILLIS, "packets were delayed far too long")
    return result


def join(testbed: Testbed) -> Result:
    trial = _spend(testbed.three_nodes())
    cluster, crowd = trial.cluster, new_clients(1000)
    with wrk.loading(
        cluster.nodes, AMPLE.path, crowd, JOIN_CONNECTIONS, testbed.folder, JOIN_PAUSE_MILLIS
    ) as load:
        with _retrying(trial) as begin, ThreadPoolExecutor(1) as thread:
            starting = thread.submit(cluster.add, [testbed.jar])
            # Partitions move before the new node is ready. It is tried too as soon as it is.
            wait_until(
                lambda: starting.done() or cluster.nodes[0].metric("cluster_members") > 3,
                START_SECONDS,
                "the new node",
            )
            begin()
            starting.result()
    result = _judge(trial, "a cold node joins 3 that are under load")
    result.measured += f"; load of {sum(run.requests_per_second for run in load):,.0f} a second"
    result.require(all(run.requests > run.refusals for run in load), "a node served no load")
    return result


def _spend(cluster: Cluster) -> _Trial:
    """Each client uses its quota on one node, and is refused there once.

    A busy machine can upset that before any fault. Then other clients start again.
    """
    for _ in range(SPEND_ATTEMPTS):
        clients = new_clients(CLIENTS)
        requests = [
            Request(cluster.nodes[number % len(cluster.nodes)], QUOTA.path, client)
            for number, client in enumerate(clients)
        ]
        failures = -cluster.limiter_failures()
        within = Counter(answer.status for answer in send(requests * QUOTA.events, parallel=4))
        beyond = Counter(answer.status for answer in send(requests, parallel=4))
        refused = time.monotonic()
        failures += cluster.limiter_failures()
        if set(within) == {200} and set(beyond) == {429} and not failures:
            time.sleep(max(0, refused + QUIET_SECONDS - time.monotonic()))
            return _Trial(cluster, clients)
        print(
            f"before the fault, clients got {dict(within)} within their quota and {dict(beyond)} "
            f"beyond it, with {failures} limiter failures",
            file=sys.stderr,
        )
        cluster.settle()
    raise RaceError("counting was not exact even before the fault")


@contextmanager
def _retrying(trial: _Trial) -> Iterator[Callable[[], None]]:
    """From the call of what this yields until the cluster has settled, clients try every node.

    Trying before the fault would tell every node of the refusals. New clients come too: their
    charges need an owner even if no spent client's does, and they must not be refused.
    """
    cluster = trial.cluster

    def next_round() -> list[Request]:
        return [
            Request(node, QUOTA.path, client)
            for number, spent in enumerate(trial.spent)
            for node in cluster.nodes
            for client in (spent, *new_clients(1 if number % SPENT_PER_NEW_CLIENT == 0 else 0))
        ]

    failures_before = cluster.limiter_failures()
    with ExitStack() as sending:

        def begin() -> None:
            trial.answers = sending.enter_context(repeating(next_round, ROUND_SECONDS))

        yield begin
        cluster.settle()
        time.sleep(AFTER_SECONDS)
    trial.failures = cluster.limiter_failures() - failures_before


def _of_spent(trial: _Trial) -> list[Answer]:
    spent = set(trial.spent)
    return [answer for answer in trial.answers if answer.request.client in spent]


def _judge(trial: _Trial, fault: str) -> Result:
    tries = _of_spent(trial)
    extra = Counter(answer.request.client for answer in tries if answer.status == 200)
    result = Result(
        tried=f"{CLIENTS} clients spend {QUOTA.events} a day; {fault}",
        measured=(
            f"{len(extra)} clients got more: {extra.total()} of {len(tries):,} requests, "
            f"{max(extra.values(), default=0)} at most for one; "
            f"{trial.failures:,} limiter failures"
        ),
        bound="0",
        within_bound=not extra,
    )
    result.require_decisions(trial.answers)
    pairs = {(answer.request.client, answer.request.node) for answer in tries}
    result.require(len(pairs) == CLIENTS * len(trial.cluster.nodes), "not every node was tried")
    refused = sum(answer.status == 429 for answer in trial.answers)
    refused -= sum(answer.status == 429 for answer in tries)
    result.require(refused == 0, f"{refused} new clients were refused")
    return result
