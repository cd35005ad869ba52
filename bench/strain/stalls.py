"""Clients that stop reading or sending, and an upstream that reads nothing."""

import multiprocessing
import re
import socket
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

DEAF_HOST = "deaf.test"
DOWNLOAD = b"GET /large HTTP/1.1\r\nHost: a\r\n\r\n"
UPLOAD = f"PUT / HTTP/1.1\r\nHost: {DEAF_HOST}\r\nContent-Length: 50000000\r\n\r\n".encode()
UPLOAD += b"x" * 500_000
HANGING = f"GET / HTTP/1.1\r\nHost: {DEAF_HOST}\r\n\r\n".encode()
ENDLESS_HEAD = b"GET / HTTP/1.1\r\n" + b"a:\r\n" * 15_000

# Both ends of every connection are on this machine, and share the kernel's memory for TCP.
SMALL_BUFFER_BYTES = 8192
MAX_SECONDS = 600


class Stallers:
    """Connections that each send the same bytes, as far as they are taken, and read nothing."""

    def __init__(self, sockets: ExitStack, port: int, source: str) -> None:
        self._sockets, self._port, self._source = sockets, port, source
        self._unsent: dict[socket.socket, memoryview] = {}

    def add(self, count: int, request: bytes) -> None:
        for _ in range(count):
            client = self._sockets.enter_context(_narrow_socket())
            client.settimeout(30)
            client.bind((self._source, 0))
            client.connect(("127.0.0.1", self._port))
            client.setblocking(False)
            self._unsent[client] = memoryview(request)
            self._send(client)

    def push(self) -> None:
        for client in list(self._unsent):
            self._send(client)

    def _send(self, client: socket.socket) -> None:
        try:
            with suppress(BlockingIOError):
                while rest := self._unsent[client]:
                    self._unsent[client] = rest[client.send(rest) :]
                del self._unsent[client]
        except ConnectionError:
            del self._unsent[client]


@contextmanager
def stallers(port: int, source: str = "127.0.0.1") -> Iterator[Stallers]:
    with ExitStack() as sockets:
        yield Stallers(sockets, port, source)


@contextmanager
def deaf_upstream() -> Iterator[int]:
    """In a process of its own, so that its connections do not use up this one's descriptors."""
    with _narrow_socket() as listener:
        listener.bind(("127.0.0.1", 0))
        listener.listen(4096)
        process = multiprocessing.get_context("fork").Process(target=_accept, args=(listener,))
        process.start()
        try:
            yield listener.getsockname()[1]
        finally:
            process.kill()
            process.join()


def kernel_megabytes() -> int:
    """What TCP holds on the whole machine, which no process's resident memory shows."""
    pages = re.findall(r"TCP:.* mem (\d+)", Path("/proc/net/sockstat").read_text())
    return int(pages[0]) // 256


def _accept(listener: socket.socket) -> None:
    held, deadline = [], time.monotonic() + MAX_SECONDS
    listener.settimeout(1)
    while time.monotonic() < deadline:
        with suppress(TimeoutError):
            held.append(listener.accept())


def _narrow_socket() -> socket.socket:
    narrow = socket.socket()
    for buffer in (socket.SO_RCVBUF, socket.SO_SNDBUF):
        narrow.setsockopt(socket.SOL_SOCKET, buffer, SMALL_BUFFER_BYTES)
    return narrow
