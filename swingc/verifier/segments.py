"""The chunks of all ranks as one run-length encoded line: cell = rank * chunks + chunk."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from swingc import limits
from swingc.arrays import Bools, Ints, changes, distinct, expand, run_lengths
from swingc.errors import InputError


@dataclass(frozen=True)
class Segments:
    """`values[i]` fills the cells from `edges[i]` to `edges[i + 1]`. The last edge ends the line."""

    edges: Ints
    values: Ints

    def covered(self, low: Ints, high: Ints) -> tuple[Ints, Ints]:
        """The segments that ranges overlap: each one's range, and its index."""
        first = np.searchsorted(self.edges, low, "right") - 1
        longer = np.flatnonzero(self.edges[first + 1] < high)
        if not len(longer):
            return np.arange(len(low)), first
        counts = np.ones(len(low), np.int64)
        counts[longer] = np.searchsorted(self.edges, high[longer]) - first[longer]
        # Many long ranges over many short segments would multiply a small file into any amount of memory.
        if (need := int(counts.sum())) > (limit := limits.PIECES_IN_A_STEP):
            raise InputError(f"one step cuts its ranges into {need:,} pieces, and the limit is {limit:,}")
        return expand(first, counts)

    def read(self, low: Ints, high: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """Ranges cut into pieces of one value: each piece's range, low cell, high cell and value."""
        row, index = self.covered(low, high)
        if len(row) > len(low):
            low, high = np.maximum(low[row], self.edges[index]), np.minimum(high[row], self.edges[index + 1])
        return row, low, high, self.values[index]

    def cut(self, *cells: Ints) -> Self:
        """The same contents, with an edge at each of these cells too."""
        edges = distinct(np.concatenate([self.edges, *cells]))
        return type(self)(edges, np.repeat(self.values, run_lengths(edges.searchsorted(self.edges), len(edges))))

    def merged(self) -> Self:
        keep: Bools = changes(self.values)
        keep[-1] = True
        return type(self)(self.edges[keep], self.values[keep])
