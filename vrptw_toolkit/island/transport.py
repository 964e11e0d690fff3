"""How bytes get from one island to another, and the version that needs no MPI."""

import time
from collections import deque
from collections.abc import Iterator
from typing import Protocol


class Transport(Protocol):
    """Delivers each sender's messages in order. No call blocks."""

    rank: int
    size: int

    def send(self, target: int, data: bytes) -> None: ...

    def receive(self) -> tuple[int, bytes] | None:
        """The next (source, message), if one has arrived."""


class LocalTransport:
    """Islands in one process: a single one, or many on threads."""

    def __init__(self, rank: int, queues: list[deque[tuple[int, bytes]]]) -> None:
        self.rank, self.size = rank, len(queues)
        self._queues = queues

    @classmethod
    def connect(cls, size: int) -> list["LocalTransport"]:
        queues: list[deque[tuple[int, bytes]]] = [deque() for _ in range(size)]
        return [cls(rank, queues) for rank in range(size)]

    def send(self, target: int, data: bytes) -> None:
        self._queues[target].append((self.rank, data))

    def receive(self) -> tuple[int, bytes] | None:
        queue = self._queues[self.rank]
        return queue.popleft() if queue else None


def patiently() -> Iterator[None]:
    """Loop for ever with growing naps. A blocking MPI call would burn its core instead."""
    nap = 5e-5
    while True:
        yield
        time.sleep(nap)
        nap = min(1.3 * nap, 4e-3)
