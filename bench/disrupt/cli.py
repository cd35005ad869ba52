"""Runs a cluster through floods and faults, and says whether its limits held. Needs root."""

import argparse
import http.client
import os
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path

from race.headgate import JAR
from race.machine import RaceError, describe, require

from . import isolation, spent
from .bus import bus
from .flood import flood
from .idle import idle
from .result import HEADING, Result
from .testbed import Testbed
from .upgrade import upgrade

# In the order of running. Those up to join share three nodes.
SCENARIOS: dict[str, Callable[[Testbed], Result]] = {
    "split": spent.split,
    "freeze": spent.freeze,
    "loss": spent.loss,
    "delay": spent.delay,
    "bus": bus,
    "join": spent.join,
    "flood": flood,
    "idle": idle,
    "upgrade": upgrade,
}
# A program, its Debian package, and the scenarios that use it.
PROGRAMS = (
    ("java", "openjdk-17-jre-headless", set(SCENARIOS)),
    ("unshare", "util-linux", set(SCENARIOS)),
    ("nsenter", "util-linux", set(SCENARIOS)),
    ("setsid", "util-linux", set(SCENARIOS)),
    ("taskset", "util-linux", set(SCENARIOS)),
    ("ip", "iproute2", set(SCENARIOS)),
    ("nginx", "nginx-light", set(SCENARIOS)),
    ("nft", "nftables", {"split", "loss", "bus"}),
    ("vde_switch", "vde-switch", {"delay"}),
    ("wirefilter", "vde-wirefilter", {"delay"}),
    ("wrk", "wrk", {"flood", "join"}),
)
# With fewer, a node would turn some of the flood's requests away unjudged.
FLOOD_FILES = 20_000


def main() -> int:
    options = _options()
    try:
        if isolation.is_inside():
            return _run(Testbed(isolation.enter(), options.jar, options.old_jar), options.scenarios)
        if lacking := _lacking(options):
            raise RaceError(f"needs {'; '.join(lacking)}")
        return isolation.run_inside(options.keep)
    except RaceError as error:
        print(f"{sys.argv[0]}: {error}", file=sys.stderr)
        return 2


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="bench/faults",
        description=__doc__,
        epilog="Exits with 0 if every bound held, 1 if not, and 2 if it could not run.",
    )
    parser.add_argument(
        "scenarios", nargs="*", metavar="SCENARIO", help=f"{', '.join(SCENARIOS)} (default: all)"
    )
    parser.add_argument("--jar", type=Path, default=JAR, help="default: the one built here")
    parser.add_argument("--old-jar", type=Path, metavar="JAR", help="the old node's, for upgrade")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="leave logs and data here")
    options = parser.parse_intermixed_args()
    if unknown := [name for name in options.scenarios if name not in SCENARIOS]:
        parser.error(f"no such scenario: {', '.join(unknown)}")
    if "upgrade" in options.scenarios and not options.old_jar:
        parser.error("upgrade needs --old-jar")
    chosen = options.scenarios or set(SCENARIOS) - (set() if options.old_jar else {"upgrade"})
    options.scenarios = [name for name in SCENARIOS if name in chosen]
    return options


def _lacking(options: argparse.Namespace) -> list[str]:
    lacking = [] if os.geteuid() == 0 else ["root, to make namespaces"]
    lacking += [
        f"the jar {jar}" for jar in (options.jar, options.old_jar) if jar and not jar.is_file()
    ]
    for program, package, users in PROGRAMS:
        try:
            if users.intersection(options.scenarios):
                require(program)
        except RaceError:
            lacking.append(f"{program} (Debian's {package})")
    if "flood" in options.scenarios and resource.getrlimit(resource.RLIMIT_NOFILE)[1] < FLOOD_FILES:
        lacking.append(f"a limit of {FLOOD_FILES:,} open files")
    return lacking


def _run(testbed: Testbed, names: list[str]) -> int:
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    # With more cores than two, the same flood would not saturate the nodes.
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:2])
    print(f"{describe()}\n\n{HEADING}", flush=True)
    all_held = True
    with testbed.running():
        for name in names:
            began = time.monotonic()
            result = _attempt(name, testbed)
            print(result.row(name, time.monotonic() - began), flush=True)
            all_held &= result.held
    return 0 if all_held else 1


def _attempt(name: str, testbed: Testbed) -> Result:
    try:
        return SCENARIOS[name](testbed)
    except (RaceError, OSError, http.client.HTTPException) as error:
        print(f"{name}: {error}", file=sys.stderr)
        testbed.close()
        return Result("", "", "", within_bound=True, doubts=[str(error).partition("\n")[0]])
