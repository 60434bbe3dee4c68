"""Sets of cells, as ranges. A cell is one chunk of one rank: rank * chunks + chunk."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, spans
from swingc.ir.collective import Holders
from swingc.ir.schedule import Schedule, owners

# State is kept in layers, so that a small step rewrites only a small one. A layer is merged into
# the one below once that is at most GROWTH times as long, or too SHORT to be worth keeping apart.
GROWTH, SHORT = 8, 1024


def worth_merging(lower: int, upper: int) -> bool:
    return lower <= max(SHORT, GROWTH * upper)


@dataclass(frozen=True)
class Ranges:
    """The cells [low, high) of each range. They ascend, and no two touch."""

    low: Ints
    high: Ints

    @classmethod
    def covering(cls, low: Ints, high: Ints) -> Self:
        """The union of any ranges. It sorts both arrays in place: which end is whose makes no difference."""
        # The stable sort merges runs, and a step's rows come in long ones.
        low.sort(kind="stable")
        high.sort(kind="stable")
        gap = np.ones(len(low) + 1, bool)
        np.greater(low[1:], high[:-1], out=gap[1:-1])
        return cls(low[gap[:-1]], high[gap[1:]])

    @classmethod
    def union(cls, *sets: Self) -> Self:
        return cls.covering(np.concatenate([each.low for each in sets]), np.concatenate([each.high for each in sets]))

    def __len__(self) -> int:
        return len(self.low)

    @property
    def cells(self) -> int:
        return int(self.high.sum() - self.low.sum())

    def where(self, which: Ints | Bools) -> Self:
        return type(self)(self.low[which], self.high[which])

    def complement(self, end: int) -> Self:
        low, high = np.append(0, self.high), np.append(self.low, end)
        return type(self)(low, high).where(low < high)

    def meets(self, other: Self) -> bool:
        last = self.low.searchsorted(other.high) - 1
        return bool(len(self) and ((last >= 0) & (self.high[last] > other.low)).any())

    def leaves_out(self, other: Self) -> Self:
        """The ranges of `other` that are not wholly inside."""
        if not len(self):
            return other
        last = self.low.searchsorted(other.low, "right") - 1
        return other.where((last < 0) | (self.high[last] < other.high))

    def near(self, other: Self) -> Self:
        """The ranges that meet `other`. One may come several times, so pass this to `union`."""
        first = self.high.searchsorted(other.low, "right")
        return self.where(spans(first, self.low.searchsorted(other.high) - first))


class GrowingSet:
    """The union of its layers. Asking about ranges, or adding them, costs about what they hold."""

    def __init__(self, start: Ranges) -> None:
        self._layers = [start]

    def add(self, ranges: Ranges) -> None:
        while self._layers and worth_merging(len(self._layers[-1]), len(ranges)):
            ranges = Ranges.union(self._layers.pop(), ranges)
        self._layers.append(ranges)

    def meets(self, ranges: Ranges) -> bool:
        return any(layer.meets(ranges) for layer in self._layers)

    def covers(self, ranges: Ranges) -> bool:
        for layer in self._layers:
            ranges = layer.leaves_out(ranges)
        return not ranges or not Ranges.union(*(layer.near(ranges) for layer in self._layers)).leaves_out(ranges)

    def whole(self) -> Ranges:
        return Ranges.union(*self._layers)


def cells_from(rank: Ints, start: Ints, count: Ints, chunks: int) -> tuple[Ints, Ints]:
    """The low and high cell of each range of chunks."""
    low = np.multiply(rank, chunks, dtype=np.int64)
    low += start
    return low, low + count


def held_by(schedule: Schedule, holders: Holders) -> tuple[Ints, Ints]:
    """The cells that these holders have, as ascending ranges that each lie on one rank."""
    chunks = schedule.chunks
    if holders == "owner":
        low = np.sort(owners(schedule) * chunks + np.arange(chunks), kind="stable")
        return low, low + 1
    low = chunks * (np.arange(schedule.ranks) if holders == "all" else np.array([schedule.root]))
    return low, low + chunks
