"""Packs the chunks of all ranks into one array, and moves ranges of it."""

import numpy as np

from swingc.arrays import Ints, numbered, offsets, spans
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.program import Buffer


class Cells:
    """A cell for each chunk that a step touches, and one for each untouched region, such as a whole idle buffer.

    Region k runs from address `cuts[k]` to the next, and has `length[k]` cells from cell `first[k]` on.
    """

    def __init__(self, memory: Memory) -> None:
        self._memory, count = memory, memory.graph.count
        low = np.concatenate([memory.src[memory.reads], memory.dst[memory.writes]])
        high = low + np.concatenate([count[memory.reads], count[memory.writes]])
        share = memory.graph.program.chunks // memory.graph.program.ranks
        marks = np.ravel([memory.base + edge for edge in (0, memory.sizes, memory.own_slice, memory.own_slice + share)])
        self.cuts, region = numbered(np.concatenate([low, high, marks]))
        low, high = region[: 2 * len(low)].reshape(2, -1)
        open_ranges = np.cumsum(
            np.bincount(low, minlength=len(self.cuts)) - np.bincount(high, minlength=len(self.cuts))
        )
        self.length = np.where(open_ranges > 0, np.diff(self.cuts, append=0), 1)
        self.first = offsets(self.length)
        self.src, self.dst = np.zeros((2, len(count)), np.int64)  # the first cell that each step reads, and writes
        self.src[memory.reads], self.dst[memory.writes] = np.split(self.first[low], [memory.reads.sum()])

    def at(self, cuts: Ints) -> Ints:
        return np.asarray(self.first[self.cuts.searchsorted(cuts)])

    def regions_of(self, buffer: Buffer, ranks: Ints) -> tuple[Ints, Ints, Ints]:
        """The regions of a buffer on these ranks, with the rank and the first chunk of each."""
        base = self._memory.base[buffer, ranks]
        low, high = self.cuts.searchsorted([base, base + self._memory.sizes[buffer, ranks]])
        region = spans(low, high - low)
        return region, np.repeat(ranks, high - low), self.cuts[region] - np.repeat(base, high - low)


class Spans:
    """Ranges of an array. Equally long ones move as rows, with no index for each cell, which is much quicker."""

    def __init__(self, starts: Ints, counts: Ints) -> None:
        alike = len(counts) and (counts == counts[0]).all()
        self._width, self._starts = (int(counts[0]), starts) if alike else (1, spans(starts, counts))

    def _rows(self, array: Ints) -> Ints:
        """A view in which row k is array[k : k + width]."""
        if self._width == 1:
            return array
        return np.ndarray((len(array) - self._width + 1, self._width), array.dtype, array, 0, array.strides * 2)

    def read(self, array: Ints) -> Ints:
        return self._rows(array)[self._starts].ravel()

    def write(self, array: Ints, values: Ints) -> None:
        rows = self._rows(array)
        rows[self._starts] = values.reshape(len(self._starts), *rows.shape[1:])
