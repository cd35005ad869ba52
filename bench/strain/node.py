"""A node that can be stopped, killed and started again, and asked about its health."""

import http.client
import json
import os
import re
import secrets
import subprocess
import time
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from race.headgate import JAR, NODE_OPTIONS, jar_command
from race.machine import RaceError, free_port, require
from race.server import START_SECONDS, STOP_SECONDS

SECRETS = {
    name: secrets.token_hex() for name in ("HEADGATE_CLUSTER_SECRET", "HEADGATE_ADMIN_TOKEN")
}
AUTHORIZATION = {"Authorization": f"Bearer {SECRETS['HEADGATE_ADMIN_TOKEN']}"}
JVM_OPTIONS = (
    NODE_OPTIONS,
    # The whole heap is resident from the start, so that growth can only be outside it.
    *("-Xms256m", "-Xmx256m", "-XX:+AlwaysPreTouch", "-XX:+ExitOnOutOfMemoryError"),
    # Every buffer is tracked, though without a stack trace for each use of it.
    *("-Dio.netty.leakDetection.level=paranoid", "-Dio.netty.leakDetection.targetRecords=0"),
)
# The image's options, in a container of 512 MB.
SMALL_CONTAINER = (
    NODE_OPTIONS,
    *("-XX:MaxRAM=512m", "-XX:MaxRAMPercentage=55", "-XX:+ExitOnOutOfMemoryError"),
)
BAD_SIGNS = re.compile(r"LEAK:|has been blocked|OutOfMemoryError|^\tat |^\S+ ERROR ", re.MULTILINE)


class Node:
    def __init__(
        self,
        folder: Path,
        *flags: str,
        jvm_options: Sequence[str] = JVM_OPTIONS,
        launcher: Sequence[str] = (),
        jar: Path = JAR,
        host: str = "127.0.0.1",
        ports: tuple[int, int] | None = None,
    ) -> None:
        self.host = host
        self.port, self.admin_port = ports or (free_port(), free_port())
        self.log = folder / f"{self.port}.log"
        self._command = [
            *launcher,
            *jar_command(*jvm_options, jar=jar),
            "run",
            f"--listen={host}:{self.port}",
            f"--admin-listen={host}:{self.admin_port}",
            f"--data-dir={folder}/{self.port}",
            "--drain-timeout=5s",
            *flags,
        ]

    @property
    def pid(self) -> int:
        return self._process.pid

    @contextmanager
    def running(self) -> Iterator["Node"]:
        try:
            self.start()
            yield self
        finally:
            self.stop(gently=False)

    def start(self) -> None:
        with self.log.open("ab") as log:
            self._process = subprocess.Popen(
                self._command, stdout=log, stderr=log, env=os.environ | SECRETS
            )
        deadline = time.monotonic() + START_SECONDS
        while not self._is_ready():
            if self._process.poll() is not None or time.monotonic() > deadline:
                raise self._failure("did not start")
            time.sleep(0.1)

    def stop(self, gently: bool) -> None:
        if not gently:
            self._process.kill()
            self._process.wait()
            return
        self._process.terminate()
        try:
            if code := self._process.wait(STOP_SECONDS):
                raise self._failure(f"exited with {code}")
        except subprocess.TimeoutExpired:
            raise self._failure(f"did not stop within {STOP_SECONDS} s") from None

    def status(self, target: str, client: str) -> int:
        return self._call(self.port, "GET", target, {"X-Forwarded-For": client})[0]

    def api(self, method: str, target: str, body: object = None) -> Any:
        content = None if body is None else json.dumps(body)
        status, answer = self._call(self.admin_port, method, target, AUTHORIZATION, content)
        if status >= 300:
            raise RaceError(f"{method} {target} got {status}: {answer!r}")
        return json.loads(answer)

    def metric(self, name: str) -> float:
        """The sum over its labels."""
        page = self._call(self.admin_port, "GET", "/metrics", AUTHORIZATION)[1].decode()
        values = re.findall(rf"^headgate_{name}(?:{{.*}})? (\S+)$", page, re.MULTILINE)
        if not values:
            raise self._failure(f"has no metric {name}")
        return sum(map(float, values))

    def probe(self) -> int:
        return self._call(self.admin_port, "GET", "/healthz", {})[0]

    def live_megabytes(self) -> float:
        """What the heap holds after a full collection."""
        command = [require("jcmd"), str(self._process.pid), "GC.class_histogram"]
        histogram = subprocess.run(command, capture_output=True, text=True, check=False)
        if histogram.returncode:
            raise self._failure("is gone")
        return int(histogram.stdout.split()[-1]) / 1e6

    def resident_megabytes(self) -> float:
        return self._kilobytes("VmRSS") / 1e3

    def peak_resident_bytes(self) -> int:
        return self._kilobytes("VmHWM") << 10

    def open_files(self) -> int:
        return len(os.listdir(f"/proc/{self._process.pid}/fd"))

    def check_log(self) -> None:
        text = self.log.read_text()
        if found := BAD_SIGNS.search(text):
            raise RaceError(f"a node logged:\n{text[max(0, found.start() - 500):][:3000]}")

    def _kilobytes(self, field: str) -> int:
        status = Path(f"/proc/{self._process.pid}/status").read_text()
        if not (found := re.search(rf"{field}:\s+(\d+)", status)):
            raise self._failure("is gone")
        return int(found[1])

    def _failure(self, what: str) -> RaceError:
        return RaceError(f"a node {what}:\n{self.log.read_text()[-2000:]}")

    def _is_ready(self) -> bool:
        try:
            return self._call(self.admin_port, "GET", "/readyz", {})[0] == 200
        except OSError:
            return False

    def _call(
        self, port: int, method: str, target: str, headers: dict[str, str], body: str | None = None
    ) -> tuple[int, bytes]:
        with closing(http.client.HTTPConnection(self.host, port, timeout=30)) as connection:
            connection.request(method, target, body, headers)
            answer = connection.getresponse()
            return answer.status, answer.read()
