"""Headgate as a contender, started by bin/headgate with analytics and metrics on."""

import json
import secrets
from dataclasses import dataclass
from pathlib import Path

from .contender import Lane
from .machine import RaceError, free_port, require
from .scenarios import Scenario
from .server import Program

ROOT = Path(__file__).resolve().parents[2]
JAR = ROOT / "cli/target/headgate.jar"
LAUNCHER = ROOT / "bin/headgate"
NODE_OPTIONS = f"@{ROOT}/conf/jvm.options"


def jar_command(*jvm_options: str, jar: Path = JAR) -> list[str]:
    if not jar.exists():
        raise RaceError(f"{jar} is missing: build it with mvn -DskipTests package")
    return [require("java"), *jvm_options, "-jar", str(jar)]


@dataclass(frozen=True)
class Headgate:
    """Its peers send no rate-limit headers, so by default it sends none here either."""

    transport: str = "io_uring"
    sends_headers: bool = False
    clustered: bool = False
    warms_up: bool = True

    def prepare(self, scenario: Scenario, lane: Lane) -> list[Program]:
        policy = lane.folder / "policy.json"
        policy.write_text(json.dumps(self._policy(scenario)))
        admin_port, seed = free_port(), f"127.0.0.1:{free_port()}"
        proxy = [
            f"--listen=127.0.0.1:{lane.port}",
            f"--upstream=http://127.0.0.1:{lane.origin_port}",
        ]
        admin = [f"--admin-listen=127.0.0.1:{admin_port}", f"--policy={policy}"]
        if not self.clustered:
            return [Program(self._run("data", *proxy, *admin), lane.port)]
        keys = {
            name: secrets.token_hex()
            for name in ("HEADGATE_CLUSTER_SECRET", "HEADGATE_ADMIN_TOKEN")
        }
        admin += ["--roles=limiter,analytics,admin", f"--cluster-bind={seed}"]
        proxy += ["--roles=rules", f"--cluster-bind=127.0.0.1:{free_port()}", f"--join={seed}"]
        return [
            Program(self._run("owner", *admin), admin_port, keys),
            Program(self._run("proxy", *proxy), lane.port, keys),
        ]

    def _run(self, data_dir: str, *flags: str) -> list[str]:
        return [
            str(LAUNCHER),
            "run",
            f"--data-dir={data_dir}",
            f"--transport={self.transport}",
            *flags,
        ]

    def _policy(self, scenario: Scenario) -> dict[str, object]:
        limit: dict[str, object] = {"events": scenario.requests_per_minute, "window": "1m"}
        rules: list[dict[str, object]] = [{"name": "per-client", **limit}]
        for number in range(scenario.rules - 1):
            when = f'starts_with(http.request.uri.path, "/api/{number}/")'
            rules.append({"name": f"route-{number}", "when": when, **limit})
        settings: dict[str, object] = {}
        if not self.sends_headers:
            settings["headers"] = []
        if scenario.clients > 1:
            settings["trusted_proxies"] = ["127.0.0.1"]
        if self.clustered:
            # Counting locally after a timeout is cheaper, and must not pass for the real thing.
            settings.update(on_limiter_failure="closed", limiter_timeout="5s")
        return {"global": settings, "rules": rules}
