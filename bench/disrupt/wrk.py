"""wrk against several nodes at once."""

import signal
import subprocess
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path

from race.load import Sample, parse
from race.machine import require
from strain.node import Node

MAX_SECONDS = 150


@contextmanager
def loading(
    nodes: Sequence[Node],
    path: str,
    clients: Sequence[str],
    connections: int,
    folder: Path,
    pause_millis: int = 0,
) -> Iterator[list[Sample]]:
    """Each node gets so many connections, and every client in turn.

    The pause between requests is an average. The list is filled when the block ends.
    """
    pause = f"function delay() return math.random(0, {2 * pause_millis}) end"
    script = folder / "load.lua"
    script.write_text(
        f"""
        local clients, sent = {{ {", ".join(f'"{client}"' for client in clients)} }}, 0
        function request()
            sent = sent + 1
            return "GET {path} HTTP/1.1\\r\\nHost: faults.test\\r\\nX-Forwarded-For: "
                .. clients[sent % #clients + 1] .. "\\r\\n\\r\\n"
        end
        {pause if pause_millis else ""}"""
    )
    command = [require("wrk"), "-t1", f"-c{connections}", f"-d{MAX_SECONDS}s", "--latency"]
    command += ["--timeout=30s", f"--script={script}"]
    samples: list[Sample] = []
    with ExitStack() as running:
        runs = []
        for node in nodes:
            run = subprocess.Popen(
                [*command, f"http://{node.host}:{node.port}/"],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
            )
            runs.append(running.enter_context(run))
            running.callback(run.kill)
        yield samples
        for run in runs:
            run.send_signal(signal.SIGINT)
        samples += [parse(run.communicate()[0], cpu_seconds=0) for run in runs]
