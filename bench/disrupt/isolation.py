"""Runs this program again in new network and process namespaces."""

import os
import signal
import socket
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

from race.machine import RaceError, require

FOLDER_VARIABLE = "BENCH_FAULTS_FOLDER"


def is_inside() -> bool:
    return FOLDER_VARIABLE in os.environ


def run_inside(keep: Path | None) -> int:
    """The kernel removes every process, link and rule in there when the first process ends."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, signal.default_int_handler)
    unshare = [require("unshare"), "--net", "--pid", "--mount-proc", "--kill-child"]
    with tempfile.TemporaryDirectory(prefix="faults-") as scratch:
        folder = scratch
        if keep:
            keep.mkdir(parents=True, exist_ok=True)
            folder = tempfile.mkdtemp(prefix="faults-", dir=keep.resolve())
            print(f"logs and data are in {folder}", file=sys.stderr)
        with subprocess.Popen(
            [*unshare, sys.executable, *sys.argv],
            stdin=subprocess.PIPE,
            env=os.environ | {FOLDER_VARIABLE: folder, "TMPDIR": scratch},
            start_new_session=True,
        ) as inside:
            try:
                return inside.wait()
            except KeyboardInterrupt:
                inside.communicate()
                return 128 + signal.SIGINT


def enter() -> Path:
    """Makes sure of the isolation, and returns the folder for this run's files."""
    if os.getpid() != 1 or [name for _, name in socket.if_nameindex()] != ["lo"]:
        raise RaceError(f"these namespaces are not new; is {FOLDER_VARIABLE} set by mistake?")
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    return Path(os.environ[FOLDER_VARIABLE])


def _exit_with_parent() -> None:
    """The pipe closes however the parent ends, even by SIGKILL."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(1)
