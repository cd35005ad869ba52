"""What the race needs of the machine: programs, cores and ports."""

import os
import platform
import shutil
import socket
from dataclasses import dataclass
from pathlib import Path


class RaceError(Exception):
    """A reason why the race cannot run, or why its figures would not be true."""


@dataclass(frozen=True)
class Cores:
    """The proxy has one core to itself. The load and the origin share another."""

    proxy: int
    others: int


def pick_cores() -> Cores:
    available = sorted(os.sched_getaffinity(0))
    if len(available) < 2:
        raise RaceError("the race needs two cores")
    return Cores(proxy=available[0], others=available[-1])


def require(program: str) -> str:
    found = shutil.which(program, path=os.environ.get("PATH", "") + os.pathsep + "/usr/sbin")
    if found is None:
        raise RaceError(f"{program} is not installed")
    return found


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def describe() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = [line.partition(":")[2].strip() for line in lines if line.startswith("model name")]
    model = models[0] if models else platform.machine()
    return f"{model}, {len(os.sched_getaffinity(0))} cores, Linux {platform.release()}"
