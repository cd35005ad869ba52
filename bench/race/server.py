"""A server's processes, pinned to one core, and the CPU time that they have used."""

import os
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from .machine import RaceError, require

START_SECONDS = 60
STOP_SECONDS = 30


@dataclass(frozen=True)
class Program:
    """A command that serves a port in the foreground."""

    command: list[str]
    port: int
    environment: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Server:
    pids: frozenset[int]
    port: int

    def cpu_seconds(self) -> float:
        """User and system time of the processes and their children."""
        ticks = 0
        for path in Path("/proc").glob("[0-9]*/stat"):
            try:
                fields = path.read_text().rpartition(")")[2].split()
            except OSError:
                continue  # It ended meanwhile.
            if self.pids & {int(path.parent.name), int(fields[1])}:
                ticks += int(fields[11]) + int(fields[12])
        return ticks / os.sysconf("SC_CLK_TCK")


def pinned(core: int, command: list[str]) -> list[str]:
    return [require("taskset"), "--cpu-list", str(core), *command]


@contextmanager
def serving(programs: list[Program], core: int, folder: Path) -> Iterator[Server]:
    """Runs the programs while the block lasts. The last one takes the requests."""
    with ExitStack() as running:
        pids = [running.enter_context(_running(program, core, folder)) for program in programs]
        yield Server(frozenset(pids), programs[-1].port)


@contextmanager
def _running(program: Program, core: int, folder: Path) -> Iterator[int]:
    log = folder / f"{program.port}.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            pinned(core, program.command),
            stdout=output,
            stderr=output,
            cwd=folder,
            env=os.environ | program.environment,
        )
    try:
        deadline = time.monotonic() + START_SECONDS
        while not _accepts(program.port):
            if process.poll() is not None or time.monotonic() > deadline:
                raise RaceError(f"{program.command[0]} did not start:\n{log.read_text()[-2000:]}")
            time.sleep(0.05)
        yield process.pid
    finally:
        process.terminate()
        try:
            process.wait(STOP_SECONDS)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()


def _accepts(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0
