"""One run of wrk against a server."""

import re
import subprocess
from dataclasses import dataclass

from .machine import RaceError, require
from .server import Server, pinned

CONNECTIONS = 64
MILLIS_PER_UNIT = {"us": 0.001, "ms": 1.0, "s": 1000.0}


@dataclass(frozen=True)
class Sample:
    requests: int
    refusals: int
    socket_errors: int
    requests_per_second: float
    cpu_seconds: float
    p99_millis: float

    @property
    def requests_per_cpu_second(self) -> float:
        return self.requests / self.cpu_seconds


def measure(server: Server, core: int, seconds: int) -> Sample:
    url = f"http://127.0.0.1:{server.port}/"
    command = [require("wrk"), "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "--latency", url]
    before = server.cpu_seconds()
    run = subprocess.run(pinned(core, command), capture_output=True, text=True, check=False)
    return _parse(run.stdout + run.stderr, server.cpu_seconds() - before)


def _parse(output: str, cpu_seconds: float) -> Sample:
    requests = re.search(r"(\d+) requests in", output)
    rate = re.search(r"Requests/sec:\s+([\d.]+)", output)
    p99 = re.search(r"99%\s+([\d.]+)(us|ms|s)\b", output)
    if not (requests and rate and p99):
        raise RaceError(f"wrk gave no result:\n{output}")
    refusals = re.search(r"Non-2xx or 3xx responses: (\d+)", output)
    errors = re.search(r"Socket errors:(.*)", output)
    return Sample(
        requests=int(requests[1]),
        refusals=int(refusals[1]) if refusals else 0,
        socket_errors=sum(map(int, re.findall(r"\d+", errors[1]))) if errors else 0,
        requests_per_second=float(rate[1]),
        cpu_seconds=cpu_seconds,
        p99_millis=float(p99[1]) * MILLIS_PER_UNIT[p99[2]],
    )
