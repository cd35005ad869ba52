"""Nodes with every role, each on a host of its own."""

import itertools
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

from race.headgate import NODE_OPTIONS
from race.machine import RaceError, require
from strain.node import Node

from . import network
from .clients import Request, new_clients, send
from .policy import AMPLE, QUOTA, Rule, policy

ORIGIN_PORT, PROXY_PORT, ADMIN_PORT, CLUSTER_PORT, BUS_PORT = 3000, 8080, 8081, 5701, 5801
PARTITIONS = 256
# Sides are promised to merge within 30 s.
SETTLE_SECONDS = 45
# Process ids repeat between namespaces, so the files in /tmp/hsperfdata would be those of others.
JVM_OPTIONS = (NODE_OPTIONS, "-Xmx1g", "-XX:+PerfDisableSharedMem")

_host_numbers = itertools.count(1)


class Cluster:
    def __init__(self, folder: Path, *jvm_options: str) -> None:
        self.nodes: list[Node] = []
        self.hosts: list[network.Host] = []
        self._folder, self._jvm_options = folder, (*JVM_OPTIONS, *jvm_options)
        self._running = ExitStack()

    def start(self, jars: Sequence[Path]) -> None:
        """The first starts alone, or several would found a cluster and then have to merge."""
        self.add(jars[:1])
        self.deploy()
        self.add(jars[1:])
        self.settle()

    def add(self, jars: Sequence[Path]) -> None:
        hosts = [self._running.enter_context(network.host(next(_host_numbers))) for _ in jars]
        self.hosts += hosts
        nodes = [self._node(host, jar) for host, jar in zip(hosts, jars)]
        with ThreadPoolExecutor(len(nodes)) as threads:
            list(threads.map(self._running.enter_context, [node.running() for node in nodes]))
        self.nodes += nodes

    def replace(self, index: int, jar: Path) -> None:
        """Stops a node with SIGTERM, and starts another jar on its host and its data."""
        self.nodes[index].stop(gently=True)
        node = self._node(self.hosts[index], jar)
        self.nodes[index] = self._running.enter_context(node.running())

    def close(self) -> None:
        self._running.close()

    def deploy(self, *more: Rule) -> None:
        self.nodes[0].api("PUT", "/api/policy", policy(*more))
        answer = self.nodes[0].api("POST", "/api/rate-rules/deploy")
        if answer["status"] != "deployed":
            raise RaceError(f"a deploy answered {answer}")

    def warm_up(self) -> None:
        """A node's first charges load classes, and can time out with no fault at all."""
        requests = [
            Request(node, rule.path, client)
            for client in new_clients(30)
            for _ in range(QUOTA.events)
            for rule in (AMPLE, QUOTA)
            for node in self.nodes
        ]
        send(requests, parallel=8)
        self.settle()

    def settle(self) -> None:
        network.wait_until(self.is_settled, SETTLE_SECONDS, "one cluster with no degraded node")

    def is_settled(self) -> bool:
        return (
            all(node.metric("cluster_members") == len(self.nodes) for node in self.nodes)
            and self.total("degraded") == 0
            and all(owned := [node.metric("partitions_owned") for node in self.nodes])
            and sum(owned) == PARTITIONS
        )

    def limiter_failures(self) -> int:
        return self.total("limiter_failures_total")

    def total(self, metric: str) -> int:
        return round(sum(node.metric(metric) for node in self.nodes))

    def _node(self, host: network.Host, jar: Path) -> Node:
        folder = self._folder / f"node{host.number}"
        folder.mkdir(parents=True, exist_ok=True)
        return Node(
            folder,
            f"--upstream=http://{network.OWN_ADDRESS}:{ORIGIN_PORT}",
            f"--cluster-bind={host.cluster_address}:{CLUSTER_PORT}",
            f"--bus-port={BUS_PORT}",
            "--join="
            + ",".join(f"{seed.cluster_address}:{CLUSTER_PORT}" for seed in self.hosts[:3]),
            f"--node-name=node{host.number}",
            jvm_options=(*self._jvm_options, f"-Djava.io.tmpdir={folder}"),
            # Linux shares CPU out by setsid group, so busy nodes do not starve one that starts.
            launcher=(require("setsid"), *host.launcher),
            jar=jar,
            host=host.address,
            ports=(PROXY_PORT, ADMIN_PORT),
        )
