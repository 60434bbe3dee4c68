"""All ranks in one process."""

from collections import defaultdict, deque

from swingc.execute.call import Call
from swingc.execute.group import Group, T
from swingc.execute.reference import Reference, direct
from swingc.execute.transport import Array, Transport


class InProcess:
    def __init__(self, ranks: int) -> None:
        self.ranks_here = range(ranks)
        self._sent: dict[tuple[int, int, int], deque[Array]] = defaultdict(deque)
        self._expected: list[tuple[tuple[int, int, int], Array]] = []

    def send(self, src: int, dst: int, tag: int, data: Array) -> None:
        self._sent[src, dst, tag].append(data)

    def expect(self, src: int, dst: int, tag: int, into: Array) -> None:
        self._expected.append(((src, dst, tag), into))

    def arrive(self) -> None:
        for key, into in self._expected:
            into[:] = self._sent[key].popleft()
        self._expected.clear()

    def settle(self) -> None:
        """Whatever has arrived has been copied."""

    def close(self) -> None:
        """It holds nothing but memory."""


class OneProcess(Group):
    holds_all_ranks = True

    def transport(self, ranks: int) -> Transport:
        return InProcess(ranks)

    def reference(self, call: Call, inputs: Array) -> Reference:
        return direct(call, inputs)

    def gather(self, items: list[T]) -> list[T]:
        return items

    def barrier(self) -> None:
        """There is no other process to wait for."""
