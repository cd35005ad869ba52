"""A node that can be stopped, killed and started again, and asked about its health."""

import http.client
import json
import os
import re
import secrets
import subprocess
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from race.headgate import jar_command
from race.machine import RaceError, free_port, require
from race.server import START_SECONDS, STOP_SECONDS

SECRETS = {
    name: secrets.token_hex() for name in ("HEADGATE_CLUSTER_SECRET", "HEADGATE_ADMIN_TOKEN")
}
JVM_OPTIONS = ("-Xmx256m", "-XX:+ExitOnOutOfMemoryError", "-Dio.netty.leakDetection.level=advanced")
BAD_SIGNS = re.compile(r"LEAK:|has been blocked|OutOfMemoryError|^\tat ", re.MULTILINE)


class Node:
    def __init__(self, folder: Path, *flags: str) -> None:
        self.port, self.admin_port = free_port(), free_port()
        self.log = folder / f"{self.port}.log"
        self._command = [
            *jar_command(*JVM_OPTIONS),
            "run",
            f"--listen=127.0.0.1:{self.port}",
            f"--admin-listen=127.0.0.1:{self.admin_port}",
            f"--data-dir={folder}/{self.port}",
            "--drain-timeout=5s",
            *flags,
        ]

    @contextmanager
    def running(self) -> Iterator["Node"]:
        try:
            self.start()
            yield self
        finally:
            self.stop(gently=False)

    def start(self) -> None:
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(self._command, stderr=log, env=os.environ | SECRETS)
        deadline = time.monotonic() + START_SECONDS
        while not self._is_ready():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise RaceError(f"a node did not start:\n{self.log.read_text()[-2000:]}")
            time.sleep(0.1)

    def stop(self, gently: bool) -> None:
        if gently:
            self._process.terminate()
        else:
            self._process.kill()
        self._process.wait(STOP_SECONDS)

    def status(self, target: str, client: str) -> int:
        return _call(self.port, "GET", target, {"X-Forwarded-For": client})[0]

    def api(self, method: str, target: str, body: object = None) -> Any:
        headers = {"Authorization": f"Bearer {SECRETS['HEADGATE_ADMIN_TOKEN']}"}
        content = None if body is None else json.dumps(body)
        status, answer = _call(self.admin_port, method, target, headers, content)
        if status >= 300:
            raise RaceError(f"{method} {target} got {status}: {answer!r}")
        return json.loads(answer)

    def live_megabytes(self) -> float:
        """What the heap holds after a full collection."""
        command = [require("jcmd"), str(self._process.pid), "GC.class_histogram"]
        histogram = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        return int(histogram.split()[-1]) / 1e6

    def resident_megabytes(self) -> float:
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        return int(re.findall(r"VmRSS:\s+(\d+)", status)[0]) / 1e3

    def open_files(self) -> int:
        return len(os.listdir(f"/proc/{self._process.pid}/fd"))

    def check_log(self) -> None:
        text = self.log.read_text()
        if found := BAD_SIGNS.search(text):
            raise RaceError(f"a node logged:\n{text[max(0, found.start() - 500):][:3000]}")

    def _is_ready(self) -> bool:
        try:
            return _call(self.admin_port, "GET", "/readyz", {})[0] == 200
        except OSError:
            return False


def _call(
    port: int, method: str, target: str, headers: dict[str, str], body: str | None = None
) -> tuple[int, bytes]:
    with closing(http.client.HTTPConnection("127.0.0.1", port, timeout=30)) as connection:
        connection.request(method, target, body, headers)
        answer = connection.getresponse()
        return answer.status, answer.read()
