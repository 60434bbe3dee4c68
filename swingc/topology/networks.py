"""Whole networks: where a step's messages go, and what they put on each link."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Protocol

import numpy as np

from swingc import limits
from swingc.arrays import Floats, Ints
from swingc.errors import InputError
from swingc.topology.grid import coordinate, lines, linked_sides, stride
from swingc.topology.lines import SWITCH, Boards, Clique, Line, Ring
from swingc.topology.router import Router
from swingc.words import shape_text

_BOARDS = {"hx2mesh": 2, "hx4mesh": 4}
_LINES: dict[str, Callable[[int], Line]] = {
    "torus": Ring,
    "mesh": partial(Ring, wraps=False),
    "hyperx": Clique,
    **{name: partial(Boards, board=board) for name, board in _BOARDS.items()},
}
TOPOLOGIES = (*_LINES, "fattree")


@dataclass(frozen=True)
class Loads:
    """The longest route, and each loaded link, from position `a` to position `b` (or a SWITCH)."""

    hops: int
    a: Ints
    b: Ints
    load: Floats


class Fabric(Protocol):
    @property
    def ports(self) -> int: ...

    def reach(self, position: int | None) -> int:
        """Hops from a position to the farthest other; with None, the diameter."""

    def route(self, src: Ints, dst: Ints, size: Floats) -> Loads: ...


def _joined(each: Sequence[Loads]) -> Loads:
    a, b, load = (np.concatenate([getattr(one, name) for one in each]) for name in ("a", "b", "load"))
    return Loads(max(one.hops for one in each), a, b, load)


def _through_ports(src: Ints, dst: Ints, size: Floats, ports: int, hops: int) -> Loads:
    """Each rank's own links to its switch, over which its traffic spreads evenly."""
    sent, received = np.bincount(src, size) / ports, np.bincount(dst, size) / ports
    return _joined(
        [
            Loads(hops, np.arange(len(sent)), np.full(len(sent), SWITCH), sent),
            Loads(hops, np.full(len(received), SWITCH), np.arange(len(received)), received),
        ]
    )


@dataclass(frozen=True)
class FatTree:
    """Non-blocking, of two levels: every message goes from a leaf over a spine to a leaf."""

    ports: int

    def reach(self, position: int | None) -> int:
        return 2

    def route(self, src: Ints, dst: Ints, size: Floats) -> Loads:
        return _through_ports(src, dst, size, self.ports, 2)


class Product:
    """The same line network along every row of every dimension."""

    def __init__(self, sides: tuple[int, ...], line: Callable[[int], Line], ports: int) -> None:
        self.sides, self.ports, self.ranks = sides, ports, math.prod(sides)
        shared = {side: line(side) for side in sides}
        self.lines = [shared[side] for side in sides]
        self._coordinates = [coordinate(sides, axis, np.arange(self.ranks)) for axis in range(len(sides))]

    def reach(self, position: int | None) -> int:
        if position is not None:
            return sum(line.reach(int(at[position])) for line, at in zip(self.lines, self._coordinates, strict=True))
        # The worst place is a line's end, or the inside of its first board.
        return sum(max(line.reach(0), line.reach(1)) for line in self.lines)

    def route(self, src: Ints, dst: Ints, size: Floats) -> Loads:
        moving = [np.flatnonzero(at[src] != at[dst]) for at in self._coordinates]
        if sum(map(len, moving)) > len(src):
            each = [self._across(src, dst, size)]
        else:
            each = [
                self._along(axis, src[rows], dst[rows], size[rows]) for axis, rows in enumerate(moving) if len(rows)
            ]
        if isinstance(self.lines[0], Clique):
            # A rank has links to a whole row, but only its ports' worth of bandwidth to feed them.
            each.append(_through_ports(src, dst, size, self.ports, 1))
        return _joined(each)

    def _along(self, axis: int, src: Ints, dst: Ints, size: Floats) -> Loads:
        side, step, at = self.sides[axis], stride(self.sides, axis), self._coordinates[axis]
        line = src // (side * step) * step + src % step
        loads = self.lines[axis].route(line, at[src], at[dst], size, self.ranks // side)
        origin = loads.line // step * side * step + loads.line % step
        a, b = (np.where(place == SWITCH, SWITCH, origin + place * step) for place in (loads.a, loads.b))
        return Loads(loads.hops, a, b, loads.load)

    def _across(self, src: Ints, dst: Ints, size: Floats) -> Loads:
        hops, load = self._router.load(np.zeros_like(src), src, dst, size, 1)
        used = np.flatnonzero(load[0])
        a, b = np.maximum(self._router.ends[used].T, SWITCH)
        return Loads(hops, a, b, load[0, used])

    @cached_property
    def _router(self) -> Router:
        if self.ranks > limits.DIAGONAL_ROUTING_RANKS:
            raise InputError(
                f"messages that change several coordinates at once are routed on at most "
                f"{limits.DIAGONAL_ROUTING_RANKS:,} ranks, and this network has {self.ranks:,}"
            )
        import networkx as nx

        graph: nx.MultiGraph[int] = nx.MultiGraph()
        switch = SWITCH
        for axis, line in enumerate(self.lines):
            for row in lines(self.sides, axis).tolist():
                switch -= 1
                nodes = [*row, switch]
                graph.add_edges_from((nodes[a], nodes[b]) for a, b in line.edges())
        return Router(graph)


def fabric(topology: str, dims: Sequence[int], ports: int | None = None) -> Fabric:
    """A rank has two ports for each dimension that has links, on every topology."""
    sides = linked_sides(dims)
    ports = ports or max(2, 2 * len(sides))
    if topology == "fattree":
        return FatTree(ports)
    board = _BOARDS.get(topology)
    if board and any(side % board or side > limits.BOARD_SIDE for side in sides):
        raise InputError(
            f"{topology} is made of {board}x{board} boards, so each side must be a multiple of {board} "
            f"and at most {limits.BOARD_SIDE:,}; {shape_text(dims)} is not"
        )
    return Product(sides, _LINES[topology], ports)
