"""A schedule as an algorithm gives it: between positions on the torus, before ranks are placed on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from swingc.arrays import Ints
from swingc.ir.step import Step, StepGroup, Traffic


@dataclass(frozen=True)
class Draft:
    """`slices[c]` is the slice that chunk c lies in: its owner's position, or in an alltoall its displacement.

    It is None where the collective has no slices. All slices have equally many chunks.
    """

    chunks: int
    parts: int
    groups: Sequence[StepGroup]
    slices: Ints | None = None
    rounds_alike: bool = True


def backwards(groups: Sequence[StepGroup]) -> list[StepGroup]:
    """The copy steps that return along the same paths: a reduce-scatter's allgather, or a reduce's broadcast."""

    def step(group: StepGroup, index: int) -> Step:
        return group.step(group.length - 1 - index).backwards()

    def traffic(group: StepGroup) -> Traffic:
        forward = group.traffic()
        return Traffic(forward.dst, forward.src, forward.size)

    return [replace(each, step=partial(step, each), traffic=partial(traffic, each)) for each in reversed(groups)]


def between_ranks(groups: Sequence[StepGroup], rank_at: Ints) -> list[StepGroup]:
    """`rank_at[p]` is the rank at position p."""
    if np.array_equal(rank_at, np.arange(len(rank_at))):
        return list(groups)

    def step(group: StepGroup, index: int) -> Step:
        placed = group.step(index)
        return replace(placed, src=rank_at[placed.src], dst=rank_at[placed.dst])

    def traffic(group: StepGroup) -> Traffic:
        placed = group.traffic()
        return Traffic(rank_at[placed.src], rank_at[placed.dst], placed.size)

    return [replace(each, step=partial(step, each), traffic=partial(traffic, each)) for each in groups]
