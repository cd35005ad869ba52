"""What a scenario is given: the jars, the upstream, and one cluster at a time."""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from race.machine import pick_cores
from race.nginx import logging_origin
from race.server import serving

from .cluster import ORIGIN_PORT, Cluster
from .network import make_bridges

# The upstream logs the requests for these paths.
LOGGED_PREFIX = "/logged/"


class Testbed:
    def __init__(self, folder: Path, jar: Path, old_jar: Path | None) -> None:
        self.folder, self.jar, self.old_jar = folder, jar, old_jar
        self._log = folder / "upstream.log"
        self._cluster: Cluster | None = None
        self._shared = False
        self._numbers = itertools.count(1)

    @contextmanager
    def running(self) -> Iterator["Testbed"]:
        make_bridges()
        origin = logging_origin(ORIGIN_PORT, self.folder, LOGGED_PREFIX, self._log)
        with serving([origin], pick_cores().others, self.folder), closing(self):
            yield self

    def new_cluster(self, jars: Sequence[Path], *jvm_options: str) -> Cluster:
        self.close()
        self._cluster = Cluster(self.folder / f"cluster{next(self._numbers)}", *jvm_options)
        self._cluster.start(jars)
        return self._cluster

    def three_nodes(self) -> Cluster:
        """Shared by scenarios, which is sound since each has new clients and a settled cluster."""
        if self._cluster and self._shared and len(self._cluster.nodes) == 3:
            self._cluster.settle()
            return self._cluster
        cluster = self.new_cluster([self.jar] * 3)
        cluster.warm_up()
        self._shared = True
        return cluster

    def passed(self, path: str) -> Counter[str]:
        """How many requests of each client have reached the upstream."""
        lines = (line.replace(",", " ").split() for line in self._log.read_text().splitlines())
        return Counter(words[1] for words in lines if words[0] == path)

    def close(self) -> None:
        if self._cluster:
            self._cluster.close()
        self._cluster, self._shared = None, False
