"""Radix 3, after Trivance (Juerss, Addanki and Schmid): step s goes 3^s places both ways at once."""

from dataclasses import replace
from functools import cache

import numpy as np

from swingc.algorithms.blueprint import Blueprint, NotApplicable, Task, by_side
from swingc.algorithms.direct import nearest
from swingc.algorithms.pattern import Pattern, Trees, as_exchange
from swingc.words import shape_text


@cache
def _irregular(size: int) -> Pattern:
    steps = next(steps for steps in range(size) if 3**steps >= size)
    places = np.arange(size)
    trees = Trees.blank(size, steps)
    trees.grow([[(places + way * 3**step) % size for way in (1, -1)] for step in range(steps)])
    return trees.pattern(places * 3 % size)


def patterns(size: int, factor: int) -> list[Pattern]:
    """The steps that cut a ring by `factor`: a power of three that divides it, or its whole size."""
    found = []
    while factor % 3 == 0:
        found.append(nearest(size, 3))
        size, factor = size // 3, factor // 3
    if factor == 1:
        return found
    return [*found, nearest(2, 2) if size == 2 else _irregular(size)]


def bandwidth_optimal(task: Task) -> Blueprint:
    return by_side(task, lambda side: patterns(side, side))


def latency_optimal(task: Task) -> Blueprint:
    if task.collective.rooted or task.collective.sliced:
        return replace(bandwidth_optimal(task), tree=task.collective.rooted)

    def exchanges(side: int) -> list[Pattern]:
        found = patterns(side, side)
        if found[-1].steps > 1:
            raise NotApplicable(
                f"trivance-lat does not apply to {shape_text(task.dims)}: whole-vector sums count each rank "
                "once only where a side is a power of three, or twice one. Use trivance-bw or swing-lat."
            )
        return [as_exchange(pattern) for pattern in found]

    return by_side(task, exchanges)
