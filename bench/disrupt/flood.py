"""A flood that saturates two nodes must not get more than its limit."""

import time
from dataclasses import dataclass

from . import wrk
from .clients import Request, new_clients, repeating
from .cluster import Cluster
from .policy import AMPLE, TIMEOUT_MILLIS, UNLIMITED_PATH, Rule
from .result import Result
from .testbed import LOGGED_PREFIX, Testbed

# Between these, there are enough for each request to wait so long at the rate of the warm-up.
MIN_CONNECTIONS, MAX_CONNECTIONS = 1000, 5000
WAIT_SECONDS = 2
KEYS = 1000
WARM_UP_SECONDS = (6, 2)
SPENDING_SECONDS, MAX_SPENDING_SECONDS = 4, 25
# A flood goes on for as long again as it took to reach the limit, and at least this long.
MIN_OVER_SECONDS = 6
PROBE_SECONDS = 0.2
BOUND = 1.02
# Below this, either the flood ended before the limit or too much was refused.
REACHED = 0.98


@dataclass(frozen=True)
class _Flood:
    limit: int
    seconds: float
    requests: int
    passed: int
    failures: int
    lag_millis: float

    def __str__(self) -> str:
        return (
            f"{self.passed / self.limit:.1%} of {self.limit:,} passed "
            f"({self.requests:,} requests in {self.seconds:.0f} s, "
            f"{self.lag_millis:,.0f} ms behind, {self.failures:,} limiter failures)"
        )


def flood(testbed: Testbed) -> Result:
    cluster = testbed.new_cluster([testbed.jar] * 2)
    rate = _warm_up(testbed, cluster)
    connections = round(rate * WAIT_SECONDS / len(cluster.nodes))
    connections = max(MIN_CONNECTIONS, min(MAX_CONNECTIONS, connections))
    # An even limit has no rounding in a node's share.
    per_key = 2 * max(1, round(rate * SPENDING_SECONDS / KEYS / 2))
    one = Rule(f"{LOGGED_PREFIX}one", per_key * KEYS, key="static")
    many = Rule(f"{LOGGED_PREFIX}many", per_key)
    cluster.deploy(one, many)
    floods = {
        "one key": _flood(testbed, cluster, connections, one.path, one.events),
        f"{KEYS:,} keys": _flood(testbed, cluster, connections, many.path, many.events * KEYS),
    }
    result = Result(
        tried=f"{connections:,} connections flood each of 2 nodes",
        measured="; ".join(f"{name}: {run}" for name, run in floods.items()),
        bound=f"{BOUND:.0%}",
        within_bound=all(run.passed <= BOUND * run.limit for run in floods.values()),
    )
    for name, run in floods.items():
        result.require(run.lag_millis > TIMEOUT_MILLIS, f"{name}: the nodes were not saturated")
        result.require(run.requests >= 1.5 * run.limit, f"{name}: too few requests")
        result.require(run.passed >= REACHED * run.limit, f"{name}: the limit was not reached")
    return result


def _warm_up(testbed: Testbed, cluster: Cluster) -> float:
    """Returns the requests a second that the nodes reach together."""
    for seconds in WARM_UP_SECONDS:
        with wrk.loading(cluster.nodes, AMPLE.path, new_clients(KEYS), 64, testbed.folder) as load:
            time.sleep(seconds)
    cluster.settle()
    return sum(run.requests_per_second for run in load)


def _flood(testbed: Testbed, cluster: Cluster, connections: int, path: str, limit: int) -> _Flood:
    """A probe matches no rule, so its wait is for the event loop and not for a limiter."""
    probes = [Request(node, UNLIMITED_PATH, new_clients(1)[0]) for node in cluster.nodes]
    clients = new_clients(KEYS)
    failures_before = cluster.limiter_failures()
    with repeating(lambda: probes, PROBE_SECONDS) as answers:
        with wrk.loading(cluster.nodes, path, clients, connections, testbed.folder) as load:
            began = reached = time.monotonic()
            while reached < began + MAX_SPENDING_SECONDS:
                time.sleep(1)
                reached = time.monotonic()
                if testbed.passed(path).total() >= REACHED * limit:
                    break
            time.sleep(max(MIN_OVER_SECONDS, reached - began))
        seconds = time.monotonic() - began
    cluster.settle()
    # What counts is that the nodes were saturated while there was still something to grant.
    early = [answer for answer in answers if answer.sent < reached]
    waits = [
        sorted(each.received - each.sent for each in early if each.request.node is node)
        for node in cluster.nodes
    ]
    return _Flood(
        limit=limit,
        seconds=seconds,
        requests=sum(run.requests for run in load),
        passed=_finally_passed(testbed, path),
        failures=cluster.limiter_failures() - failures_before,
        lag_millis=1000 * min(own[3 * len(own) // 4] for own in waits),
    )


def _finally_passed(testbed: Testbed, path: str) -> int:
    """The nodes go on forwarding what they had read when the flood ended."""
    earlier = -1
    while (passed := testbed.passed(path).total()) != earlier:
        earlier = passed
        time.sleep(1)
    return passed
