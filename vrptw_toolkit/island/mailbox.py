"""Sorting an island's incoming messages by topic and sender."""

from collections import defaultdict, deque
from collections.abc import Callable
from typing import Any

from vrptw_toolkit.island.transport import Transport, patiently
from vrptw_toolkit.island.wire import pack, unpack


class Mailbox:
    def __init__(self, transport: Transport) -> None:
        self.rank, self.size = transport.rank, transport.size
        self._transport = transport
        self._unread: dict[str, dict[int, deque[Any]]] = defaultdict(lambda: defaultdict(deque))

    def send(self, target: int, topic: str, body: Any, *, backlog: int | None = None) -> int:
        """Return the bytes sent. The target keeps at most `backlog` of ours on this topic."""
        data = pack([topic, backlog, body])
        self._transport.send(target, data)
        return len(data)

    def sort(self) -> None:
        """Take in whatever has arrived."""
        while delivery := self._transport.receive():
            topic, backlog, body = unpack(delivery[1])
            queue = self._unread[topic][delivery[0]]
            queue.append(body)
            if backlog is not None and len(queue) > backlog:
                queue.popleft()

    def take_all(self, topic: str) -> list[tuple[int, Any]]:
        """Every unread (source, body) on a topic, without waiting."""
        self.sort()
        unread = self._unread.pop(topic, {})
        return [(source, body) for source in sorted(unread) for body in unread[source]]

    def holds(self, source: int, topic: str) -> bool:
        return bool(self._unread[topic][source])

    def wait(self, source: int, topic: str, meanwhile: Callable[[], None] = lambda: None) -> Any:
        """The source's next message on a topic. `meanwhile` may raise to end the wait."""
        for _ in patiently():
            self.sort()
            if queue := self._unread[topic][source]:
                break
            meanwhile()
        return queue.popleft()
