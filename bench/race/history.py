"""Fills an empty event store with a made-up day, far faster than a proxy would be allowed to."""

import sqlite3
import sys
import time
from contextlib import closing
from datetime import datetime, timezone
from pathlib import Path

from .machine import RaceError

MINUTE = 60_000_000
HOUR = 60 * MINUTE
DAY = 24 * HOUR
RULES = 10
DIGEST_SECONDS = 900

# 65,536 clients, 1,000 paths, 10 countries, 5 services, and a POST in every 8.
EVENTS = """
    WITH RECURSIVE numbers(n) AS (SELECT 0 UNION ALL SELECT n + 1 FROM numbers LIMIT :events),
    drawn AS MATERIALIZED (SELECT n, abs(random() / 2) AS r FROM numbers)
    INSERT INTO events SELECT
        n + 1, :start + n * (:day / :events), 1 + r % :rules, 1,
        printf('198.18.%d.%d', (r >> 8) % 256, (r >> 16) % 256),
        printf('198.18.%d.%d', (r >> 8) % 256, (r >> 16) % 256),
        printf('app%d.test', (r >> 24) % 5), iif((r >> 30) % 8, 'GET', 'POST'),
        printf('/items/%d?page=%d', (r >> 34) % 1000, r % 7),
        printf('/items/%d', (r >> 34) % 1000), 'HTTP/1.1', 429,
        'Mozilla/5.0 (X11; Linux x86_64; rv:128.0) Gecko/20100101 Firefox/128.0',
        substr('USDEFRGBCNINBRJPNLSE', 1 + 2 * ((r >> 48) % 10), 2), 'node-1',
        lower(hex(randomblob(16)))
    FROM drawn
"""


def fill(store: Path, events: int) -> None:
    print(f"writing {events:,} events", file=sys.stderr)
    start = time.time_ns() // 1000 // MINUTE * MINUTE - DAY
    with closing(sqlite3.connect(store, isolation_level=None)) as db:
        db.executescript("PRAGMA journal_mode = OFF; PRAGMA cache_size = -262144")
        indexes = db.execute(
            "SELECT name, sql FROM sqlite_schema WHERE name GLOB 'by_*'"
        ).fetchall()
        for name, _ in indexes:
            db.execute(f"DROP INDEX {name}")
        for rule in range(1, RULES + 1):
            kind = ("LOGGED", "log_only") if rule == RULES else ("RATE_LIMITED", "deny")
            db.execute(
                "INSERT INTO series VALUES (?, ?, ?, '*', ?, ?)",
                (rule, f"id-{rule}", f"rule-{rule}", *kind),
            )
        db.execute(EVENTS, {"events": events, "start": start, "day": DAY, "rules": RULES})
        for _, definition in indexes:
            db.execute(definition)
        db.execute(
            f"INSERT INTO totals SELECT time / {MINUTE} * {MINUTE}, series, count(*), count(*)"
            " FROM events GROUP BY 1, 2"
        )
        for span in (MINUTE, HOUR):
            db.execute(
                f"INSERT INTO undigested SELECT DISTINCT (minute / {span} + 1) * {span}, {span}"
                " FROM totals"
            )
        db.execute("PRAGMA journal_mode = WAL")


def await_digests(store: Path) -> None:
    """A node that had been running would have made them as the day went by."""
    deadline = time.monotonic() + DIGEST_SECONDS
    with closing(sqlite3.connect(store)) as db:
        due = "SELECT 1 FROM undigested WHERE due < ? LIMIT 1"
        while db.execute(due, (time.time_ns() // 1000,)).fetchall():
            if time.monotonic() > deadline:
                raise RaceError("the node did not digest the events")
            time.sleep(1)


def last_day(store: Path) -> str:
    """The day's range, as query parameters."""
    with closing(sqlite3.connect(store)) as db:
        start = db.execute("SELECT min(minute) FROM totals").fetchone()[0]
    ends = (datetime.fromtimestamp(micros / 1e6, timezone.utc) for micros in (start, start + DAY))
    return "start={:%FT%TZ}&end={:%FT%TZ}".format(*ends)
