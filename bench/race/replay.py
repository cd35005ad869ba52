"""How fast `headgate replay` is, and whether its time grows in step with the log."""

import argparse
import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from .headgate import jar_command
from .machine import RaceError

FILES = 4
SECONDS_PER_FILE = 6 * 3600
MIDNIGHT = 1_709_251_200
AGENT = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/120.0"
POLICY = """
rules:
  - {name: burst, events: 20, window: 10s}
  - {name: sustained, events: 300, window: 10m}
  - name: failed-logins
    when: http.request.method eq "POST" and http.request.uri.path eq "/login"
    count_when: http.response.code eq 401
    events: 5
    window: 1m
"""


def write_log(path: Path, lines: int, clients: int, first_second: int) -> None:
    """Combined format. Ten clients send a fifth of it, and seconds come up to a minute late."""
    chance = random.Random(first_second)
    requests = [f'"GET /articles/{n}/a-title?page={n % 7} HTTP/1.1" 200' for n in range(20_000)]
    requests += ['"POST /login HTTP/1.1" 401'] * 200
    tails = [f'{request} 5120 "https://example.com/" "{AGENT}"\n' for request in requests]
    seconds = sorted(range(SECONDS_PER_FILE), key=lambda second: second + 60 * chance.random())
    with path.open("w") as log:
        for index, second in enumerate(seconds):
            count = lines * (index + 1) // len(seconds) - lines * index // len(seconds)
            stamp = time.strftime("%d/%b/%Y:%H:%M:%S +0000", time.gmtime(first_second + second))
            for tail in chance.choices(tails, k=count):
                n = int(chance.random() * (10 if chance.random() < 0.2 else clients))
                log.write(f"10.{n >> 16}.{n >> 8 & 255}.{n & 255} - - [{stamp}] {tail}")


def replay(logs: list[Path], policy: Path, lines: int) -> str:
    command = [*jar_command("-Xmx512m"), "replay", *map(str, logs), f"--policy={policy}", "--json"]
    began = time.monotonic()
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    seconds = time.monotonic() - began
    if done.returncode != 0:
        raise RaceError(done.stderr)
    report = json.loads(done.stdout)
    if report["requests"] != lines:
        raise RaceError(f"{report['requests']} of {lines} lines were replayed")
    figures = f"{report['clients']:,} | {report['refused']:,}"
    return f"| {lines:,} | {figures} | {seconds:.1f} | {lines / seconds:,.0f} |"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lines", type=int, default=10_000_000)
    parser.add_argument("--clients", type=int, default=200_000, help="at most 16 million")
    parser.add_argument("--daily", type=int, help="add a limit of so many requests a day")
    options = parser.parse_args()
    daily = f"  - {{name: daily, events: {options.daily}, window: 1d}}\n" if options.daily else ""
    each = options.lines // FILES
    with tempfile.TemporaryDirectory(prefix="headgate-bench") as name:
        policy = Path(name, "policy.yaml")
        policy.write_text(POLICY + daily)
        logs = [Path(name, f"access.log.{age}") for age in range(FILES)]
        for age, log in enumerate(logs):
            write_log(log, each, options.clients, MIDNIGHT - age * SECONDS_PER_FILE)
        print("| lines | clients | refused | seconds | lines/s |\n|---:|---:|---:|---:|---:|")
        try:
            for files in (1, 2, FILES):
                print(replay(logs[:files], policy, files * each), flush=True)
        except RaceError as failure:
            print(failure, file=sys.stderr)
            return 1
    return 0
