"""One run of wrk against a server."""

import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .machine import RaceError, require
from .scenarios import Scenario
from .server import Server, pinned

MILLIS_PER_UNIT = {"us": 0.001, "ms": 1.0, "s": 1000.0}
PACED_CONNECTIONS = 200


@dataclass(frozen=True)
class Load:
    connections: int = 64
    script: Path | None = None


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


def full(scenario: Scenario, folder: Path) -> Load:
    """Each connection asks again as soon as it has its answer."""
    if scenario.clients == 1:
        return Load()
    script = folder / "clients.lua"
    script.write_text(
        f"""
        local sent = 0
        function request()
            sent = sent + 1
            local n = sent * 7919 % {scenario.clients}
            return string.format(
                "GET /api/%d/items HTTP/1.1\\r\\nHost: shop.test\\r\\n"
                    .. "X-Forwarded-For: 198.%d.%d.%d\\r\\n\\r\\n",
                n % {max(1, scenario.rules - 1)}, 18 + n / 65536, n / 256 % 256, n % 256)
        end"""
    )
    return Load(script=script)


def paced(requests_per_second: float, folder: Path) -> Load:
    """Each connection thinks for a random time between requests, as people do."""
    longest_millis = round(2 * 1000 * PACED_CONNECTIONS / requests_per_second)
    script = folder / "paced.lua"
    script.write_text(f"function delay() return math.random(0, {longest_millis - 2}) end")
    return Load(PACED_CONNECTIONS, script)


def measure(server: Server, load: Load, core: int, seconds: int) -> Sample:
    command = [require("wrk"), "-t1", f"-c{load.connections}", f"-d{seconds}s", "--latency"]
    command += ["-s", str(load.script)] if load.script else []
    command += [f"http://127.0.0.1:{server.port}/"]
    before = server.cpu_seconds()
    run = subprocess.run(pinned(core, command), capture_output=True, text=True, check=False)
    return parse(run.stdout + run.stderr, server.cpu_seconds() - before)


def parse(output: str, cpu_seconds: float) -> Sample:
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
