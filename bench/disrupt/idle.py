"""Nodes that have no traffic must use next to no CPU."""

import time

from race.server import Server

from .result import Result
from .testbed import Testbed

NODES = 8
QUICK_COMPILER = "-XX:TieredStopAtLevel=1"
# The compiler goes on working for a while after a start.
QUIET_SECONDS, MEASURED_SECONDS = 90, 30
BOUND = 0.02


def idle(testbed: Testbed) -> Result:
    cluster = testbed.new_cluster([testbed.jar] * NODES, QUICK_COMPILER)
    servers = [Server(frozenset({node.pid}), node.port) for node in cluster.nodes]
    time.sleep(QUIET_SECONDS)
    began, before = time.monotonic(), [server.cpu_seconds() for server in servers]
    time.sleep(MEASURED_SECONDS)
    seconds = time.monotonic() - began
    shares = [(server.cpu_seconds() - used) / seconds for server, used in zip(servers, before)]
    result = Result(
        tried=f"{NODES} idle nodes with `{QUICK_COMPILER}`, for {MEASURED_SECONDS} s",
        measured=(
            f"{min(shares):.1%} to {max(shares):.1%} of a core each, {sum(shares):.1%} in all"
        ),
        bound=f"under {BOUND:.0%} each",
        within_bound=max(shares) < BOUND,
    )
    result.require(cluster.is_settled(), "the nodes did not stay one cluster")
    return result
