"""What an algorithm hands to the composer: for each part of the vector, patterns on rings of ranks."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from swingc.algorithms.draft import Draft
from swingc.algorithms.pattern import Pattern, round_alike
from swingc.arrays import Ints
from swingc.errors import InputError
from swingc.ir.collective import Collective
from swingc.topology.grid import lines, linked_sides


class NotApplicable(InputError):
    """The algorithm has no schedule for this shape or collective."""


@dataclass(frozen=True)
class Task:
    dims: tuple[int, ...]
    collective: Collective
    ports: int | None = None  # how many a rank may use; None is all
    root: int = 0  # its position

    @property
    def all_ports(self) -> bool:
        return self.ports != 1

    @property
    def sides(self) -> tuple[int, ...]:
        return linked_sides(self.dims)

    @property
    def ranks(self) -> int:
        return math.prod(self.dims)


@dataclass(frozen=True, eq=False)
class Stage:
    """A pattern that runs at once on every row of `rings`, a table of positions on the torus."""

    pattern: Pattern
    rings: Ints
    ranks: int

    @cached_property
    def place(self) -> Ints:
        """Each position's place on its ring. One that is folded away holds nothing, so any will do."""
        place = np.zeros(self.ranks, np.int64)
        place[self.rings] = np.arange(self.rings.shape[1])
        return place


AxisStages: TypeAlias = list[Stage]  # the stages of one dimension, in order
Part: TypeAlias = list[AxisStages]  # its dimensions, in the order in which they alternate


@dataclass(frozen=True)
class Blueprint:
    parts: list[Part]
    tree: bool = False  # a rooted collective moves whole parts along the root's own tree

    @property
    def rounds_alike(self) -> bool:
        return round_alike(stage.pattern for part in self.parts for stages in part for stage in stages)


Algorithm: TypeAlias = Callable[[Task], Blueprint | Draft]


def chain(patterns: Sequence[Pattern], rings: Ints) -> AxisStages:
    """Each pattern runs on the subrings that the one before it leaves."""
    stages, ranks = [], rings.size
    for pattern in patterns:
        stages.append(Stage(pattern, rings, ranks))
        rings = pattern.rings_left(rings)
    return stages


def mirrored(rings: Ints) -> Ints:
    return rings[:, -np.arange(rings.shape[1])]


def axis_orders(dimensions: int, all_ports: bool) -> list[list[int]]:
    """The order in which each plain part visits the axes; each starts on another, the first on the last."""
    axes = list(reversed(range(dimensions)))
    return [axes[first:] + axes[:first] for first in range(max(1, dimensions) if all_ports else 1)]


def on_ports(task: Task, stages_on: Callable[[int, list[int], bool], AxisStages], all_ports: bool = True) -> list[Part]:
    """A plain and a mirrored part for each dimension. `stages_on` gets the axis, the axis order and the side."""
    all_ports = all_ports and task.all_ports and task.ranks > 1
    return [
        [stages_on(axis, axes, mirror) for axis in axes]
        for axes in axis_orders(len(task.sides), all_ports)
        for mirror in (False, True)[: 1 + all_ports]
    ]


def torus_rings(task: Task, axis: int, mirror: bool) -> Ints:
    rings = lines(task.sides, axis)
    return mirrored(rings) if mirror else rings


def by_side(task: Task, patterns: Callable[[int], Sequence[Pattern]], all_ports: bool = True) -> list[Part]:
    """The parts of an algorithm whose patterns depend only on the length of a side."""
    return on_ports(
        task, lambda axis, _, mirror: chain(patterns(task.sides[axis]), torus_rings(task, axis, mirror)), all_ports
    )
