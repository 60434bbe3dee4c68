"""The one-dimensional networks of which torus, mesh, HyperX and HammingMesh are products."""

from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Protocol

import numpy as np

from swingc.arrays import Floats, Ints
from swingc.topology.router import Router

SWITCH = -1


@dataclass(frozen=True)
class LineLoads:
    """The loaded links, each from place `a` to place `b` (or a SWITCH) of line number `line`."""

    hops: int
    line: Ints
    a: Ints
    b: Ints
    load: Floats


class Line(Protocol):
    def edges(self) -> list[tuple[int, int]]: ...

    def reach(self, place: int) -> int:
        """Hops to the farthest place."""

    def route(self, line: Ints, a: Ints, b: Ints, size: Floats, lines: int) -> LineLoads: ...


def _loaded(hops: int, load: Floats, ends: Ints) -> LineLoads:
    line, link = np.nonzero(load > 1e-9)
    return LineLoads(hops, line, ends[link, 0], ends[link, 1], load[line, link])


@dataclass(frozen=True)
class Ring:
    side: int
    wraps: bool = True

    def edges(self) -> list[tuple[int, int]]:
        return [(place, (place + 1) % self.side) for place in range(self.side - (not self.wraps))]

    def reach(self, place: int) -> int:
        return self.side // 2 if self.wraps else max(place, self.side - 1 - place)

    def route(self, line: Ints, a: Ints, b: Ints, size: Floats, lines: int) -> LineLoads:
        side = self.side
        ahead = (b - a) % side
        forward = (1 + np.sign(side - 2 * ahead)) / 2 if self.wraps else (b > a) * 1.0
        hops = np.where(forward > 0, ahead, side - ahead)

        def covering(first: Ints, length: Ints, weight: Floats) -> Floats:
            # Twice round the ring, so that no interval wraps.
            first = line * 2 * side + first
            steps = np.bincount(first, weight, 2 * side * lines) - np.bincount(first + length, weight, 2 * side * lines)
            return np.asarray(steps.reshape(lines, -1).cumsum(axis=1).reshape(lines, 2, side).sum(axis=1))

        load = np.hstack([covering(a, ahead, size * forward), covering(b, side - ahead, size * (1 - forward))])
        ends = np.stack([np.arange(side), (np.arange(side) + 1) % side], axis=1)
        return _loaded(int(hops.max()), load, np.vstack([ends, ends[:, ::-1]]))


@dataclass(frozen=True)
class Clique:
    side: int

    def edges(self) -> list[tuple[int, int]]:
        return list(combinations(range(self.side), 2)) * (2 if self.side == 2 else 1)

    def reach(self, place: int) -> int:
        return 1

    def route(self, line: Ints, a: Ints, b: Ints, size: Floats, lines: int) -> LineLoads:
        links, link = np.unique((line * self.side + a) * self.side + b, return_inverse=True)
        load = np.bincount(link, size) / (2 if self.side == 2 else 1)
        return LineLoads(1, links // self.side**2, links // self.side % self.side, links % self.side, load)


@dataclass(frozen=True)
class Boards:
    """Short paths of `board` places, whose two ends each join one non-blocking switch."""

    side: int
    board: int

    def edges(self) -> list[tuple[int, int]]:
        inside = [(place, place + 1) for place in range(self.side) if (place + 1) % self.board]
        return inside + [(place, SWITCH) for place in range(self.side) if place % self.board in (0, self.board - 1)]

    @cached_property
    def _router(self) -> Router:
        import networkx as nx

        return Router(nx.MultiGraph(self.edges()))

    def reach(self, place: int) -> int:
        return max(self._router.distance(place, other) for other in range(self.side))

    def route(self, line: Ints, a: Ints, b: Ints, size: Floats, lines: int) -> LineLoads:
        return _loaded(*self._router.load(line, a, b, size, lines), self._router.ends)
