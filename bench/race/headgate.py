"""Headgate's jar as a contender."""

import json
from dataclasses import dataclass
from pathlib import Path

from .contender import Lane
from .machine import RaceError, free_port, require
from .scenarios import Scenario

JAR = Path(__file__).resolve().parents[2] / "cli/target/headgate.jar"


def jar_command(*jvm_options: str) -> list[str]:
    if not JAR.exists():
        raise RaceError(f"{JAR} is missing: build it with mvn -DskipTests package")
    return [require("java"), *jvm_options, "-jar", str(JAR)]


@dataclass(frozen=True)
class Headgate:
    """Its peers send no rate-limit headers, so by default it sends none here either."""

    transport: str = "io_uring"
    sends_headers: bool = False
    warms_up: bool = True

    def prepare(self, scenario: Scenario, lane: Lane) -> list[str]:
        rule = {"name": "per-client", "events": scenario.requests_per_minute, "window": "1m"}
        settings: dict[str, list[str]] = {} if self.sends_headers else {"headers": []}
        policy = lane.folder / "policy.json"
        policy.write_text(json.dumps({"global": settings, "rules": [rule]}))
        flags = {
            "listen": f"127.0.0.1:{lane.port}",
            "admin-listen": f"127.0.0.1:{free_port()}",
            "upstream": f"http://127.0.0.1:{lane.origin_port}",
            "policy": policy,
            "data-dir": lane.folder / "data",
            "transport": self.transport,
        }
        arguments = [f"--{name}={value}" for name, value in flags.items()]
        return [*jar_command(), "run", *arguments]
