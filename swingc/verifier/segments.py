"""The chunks of all ranks as one run-length encoded line: cell = rank * chunks + chunk."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from swingc import limits
from swingc.arrays import Bools, Ints, changes, distinct, expand, run_lengths
from swingc.errors import InputError
from swingc.verifier.ranges import Ranges, worth_merging

_HOLE = np.iinfo(np.int64).min  # in a layer: see the one below


@dataclass(frozen=True)
class Segments:
    """`values[i]` fills the cells from `edges[i]` to `edges[i + 1]`. The last edge ends the line."""

    edges: Ints
    values: Ints

    def __len__(self) -> int:
        return len(self.edges)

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


class Layers:
    """Segments that cost what a step moves, however many there are: a step rewrites only the top layer.

    A cell's value is that of the highest layer that has no hole there. The lowest has no holes.
    """

    def __init__(self, whole: Segments) -> None:
        self._layers = [whole]

    def read(self, low: Ints, high: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        return self.top_for([low], [high]).read(low, high)

    def top_for(self, lows: list[Ints], highs: list[Ints]) -> Segments:
        """The top layer, made about as short as these ranges, and with no hole in them."""
        layers, wanted = self._layers, sum(map(len, lows))
        while len(layers) > 1 and worth_merging(len(layers[-2]), max(len(layers[-1]), wanted)):
            upper, lower = layers.pop(), layers.pop()
            upper, lower = upper.cut(lower.edges), lower.cut(upper.edges)
            layers.append(Segments(upper.edges, np.where(upper.values == _HOLE, lower.values, upper.values)).merged())
        if not worth_merging(len(layers[-1]), wanted):
            layers.append(Segments(layers[-1].edges[[0, -1]], np.full(2, _HOLE)))
        if len(layers) > 1:
            self._fill_top(Ranges.covering(np.concatenate(lows), np.concatenate(highs)))
        return layers[-1]

    def replace_top(self, top: Segments) -> None:
        self._layers[-1] = top.merged()

    def _fill_top(self, ranges: Ranges) -> None:
        low, high, found = ranges.low, ranges.high, []
        for layer in reversed(self._layers):
            _, low, high, values = layer.read(low, high)
            hole = values == _HOLE
            found.append((low[~hole], high[~hole], values[~hole]))
            low, high = low[hole], high[hole]
            if not len(low):
                break
        if from_below := found[1:]:
            low, high, values = map(np.concatenate, zip(*from_below, strict=True))
            top = self._layers[-1].cut(low, high)
            top.values[top.edges.searchsorted(low)] = values
            self.replace_top(top)
