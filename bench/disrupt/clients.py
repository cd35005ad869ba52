"""Clients whose every answer is recorded. They are told apart by X-Forwarded-For."""

import asyncio
import itertools
import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from dataclasses import dataclass
from ipaddress import IPv4Address

from strain.node import Node

NO_ANSWER = 0
TIMEOUT_SECONDS = 30
MAX_SECONDS = 180

_numbers = itertools.count()
_Connection = tuple[asyncio.StreamReader, asyncio.StreamWriter]


@dataclass(frozen=True)
class Request:
    node: Node
    path: str
    client: str


@dataclass(frozen=True)
class Answer:
    request: Request
    status: int
    sent: float
    received: float


def new_clients(count: int) -> list[str]:
    """Addresses that no rule has counted yet."""
    return [str(IPv4Address("198.19.0.0") + next(_numbers)) for _ in range(count)]


def send(requests: Sequence[Request], parallel: int) -> list[Answer]:
    """Sends them in order, with so many in flight."""

    async def work(pool: _Pool, unsent: Iterator[Request]) -> list[Answer]:
        return [await pool.ask(request) for request in unsent]

    async def run() -> list[Answer]:
        with closing(_Pool()) as pool:
            unsent = iter(requests)
            workers = asyncio.gather(*(work(pool, unsent) for _ in range(parallel)))
            return [answer for some in await workers for answer in some]

    return asyncio.run(run())


@contextmanager
def repeating(next_round: Callable[[], list[Request]], period: float) -> Iterator[list[Answer]]:
    """Spreads a round over each period, answered or not. The list is filled when the block ends."""
    over = threading.Event()

    async def run() -> list[Answer]:
        asked = []
        with closing(_Pool()) as pool:
            due = time.monotonic()
            deadline = due + MAX_SECONDS
            while not over.is_set() and due < deadline:
                requests = next_round()
                for request in requests:
                    asked.append(asyncio.create_task(pool.ask(request)))
                    due += period / len(requests)
                    await asyncio.sleep(due - time.monotonic())
            return list(await asyncio.gather(*asked))

    answers: list[Answer] = []
    with ThreadPoolExecutor(1) as thread:
        sending = thread.submit(lambda: asyncio.run(run()))
        try:
            yield answers
        finally:
            over.set()
    answers += sending.result()


class _Pool:
    """Opens a connection whenever none is free, so that no request waits for another."""

    def __init__(self) -> None:
        self._free: dict[Node, list[_Connection]] = defaultdict(list)

    async def ask(self, request: Request) -> Answer:
        sent = time.monotonic()
        try:
            status = await asyncio.wait_for(self._exchange(request), TIMEOUT_SECONDS)
        except (OSError, EOFError, asyncio.TimeoutError):
            status = NO_ANSWER
        return Answer(request, status, sent, time.monotonic())

    def close(self) -> None:
        for _, writer in itertools.chain(*self._free.values()):
            writer.close()

    async def _exchange(self, request: Request) -> int:
        reader, writer = await self._connection(request.node)
        try:
            writer.write(
                f"GET {request.path} HTTP/1.1\r\nHost: faults.test\r\n"
                f"X-Forwarded-For: {request.client}\r\n\r\n".encode()
            )
            head = await reader.readuntil(b"\r\n\r\n")
            length = re.search(rb"(?im)^content-length: *(\d+)", head)
            await reader.readexactly(int(length[1]) if length else 0)
        except BaseException:
            writer.close()
            raise
        if length:
            self._free[request.node].append((reader, writer))
        else:
            writer.close()
        return int(head.split()[1])

    async def _connection(self, node: Node) -> _Connection:
        while self._free[node]:
            reader, writer = self._free[node].pop()
            if not reader.at_eof():
                return reader, writer
            writer.close()
        return await asyncio.open_connection(node.host, node.port)
