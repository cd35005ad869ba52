"""A flood that saturates two nodes must not get more than its limit."""

import time
from dataclasses import dataclass
from statistics import quantiles

from . import wrk
from .clients import Request, new_clients, repeating
from .cluster import Cluster
from .policy import AMPLE, TIMEOUT_MILLIS, UNLIMITED_PATH, Rule
from .result import Result
from .testbed import LOGGED_PREFIX, Testbed

CONNECTIONS = 4000
KEYS = 1000
WARM_UP_SECONDS, FLOOD_SECONDS = 6, 12
PROBE_SECONDS = 0.2
BOUND = 1.02
# Below this, either the flood ended before the limit or too much was refused.
REACHED = 0.98


@dataclass(frozen=True)
class _Flood:
    limit: int
    requests: int
    passed: int
    failures: int
    lag_millis: float

    def __str__(self) -> str:
        return (
            f"{self.passed / self.limit:.1%} of {self.limit:,} passed in {self.requests:,} "
            f"requests, {self.failures:,} limiter failures, {self.lag_millis:,.0f} ms behind"
        )


def flood(testbed: Testbed) -> Result:
    cluster = testbed.new_cluster([testbed.jar] * 2)
    per_key = _reachable_limit(testbed, cluster)
    one = Rule(f"{LOGGED_PREFIX}one", per_key * KEYS, key="static")
    many = Rule(f"{LOGGED_PREFIX}many", per_key)
    cluster.deploy(one, many)
    floods = {
        "one key": _flood(testbed, cluster, one.path, one.events),
        f"{KEYS:,} keys": _flood(testbed, cluster, many.path, many.events * KEYS),
    }
    result = Result(
        tried=f"{CONNECTIONS:,} connections flood each of 2 nodes for {FLOOD_SECONDS} s",
        measured="; ".join(f"{name}: {run}" for name, run in floods.items()),
        bound=f"{BOUND:.0%}",
        within_bound=all(run.passed <= BOUND * run.limit for run in floods.values()),
    )
    for name, run in floods.items():
        result.require(run.lag_millis > TIMEOUT_MILLIS, f"{name}: the nodes were not saturated")
        result.require(run.requests >= 1.5 * run.limit, f"{name}: too few requests")
        result.require(run.passed >= REACHED * run.limit, f"{name}: the limit was not reached")
    return result


def _reachable_limit(testbed: Testbed, cluster: Cluster) -> int:
    """Warms the nodes up, and picks what a key would spend in a third of a flood at that rate."""
    with wrk.loading(cluster.nodes, AMPLE.path, new_clients(KEYS), 64, testbed.folder) as load:
        time.sleep(WARM_UP_SECONDS)
    cluster.settle()
    per_key = sum(run.requests_per_second for run in load) * FLOOD_SECONDS / 3 / KEYS
    # An even limit has no rounding in a node's share.
    return 2 * max(1, round(per_key / 2))


def _flood(testbed: Testbed, cluster: Cluster, path: str, limit: int) -> _Flood:
    """A probe matches no rule, so its wait is the event loop's and not a limiter's."""
    probes = [Request(node, UNLIMITED_PATH, new_clients(1)[0]) for node in cluster.nodes]
    failures_before = cluster.limiter_failures()
    with repeating(lambda: probes, PROBE_SECONDS) as answers:
        clients = new_clients(KEYS)
        with wrk.loading(cluster.nodes, path, clients, CONNECTIONS, testbed.folder) as load:
            time.sleep(FLOOD_SECONDS)
    cluster.settle()
    waits = [
        [1000 * (each.received - each.sent) for each in answers if each.request.node is node]
        for node in cluster.nodes
    ]
    return _Flood(
        limit=limit,
        requests=sum(run.requests for run in load),
        passed=testbed.passed(path).total(),
        failures=cluster.limiter_failures() - failures_before,
        lag_millis=min(quantiles(own, n=4)[-1] for own in waits),
    )
