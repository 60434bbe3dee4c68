"""Swing (De Sensi, Bonato, Saam and Hoefler, NSDI 2024).

At step s an even place r pairs with r + rho(s) and an odd one with r - rho(s), where
rho = 1, -1, 3, -5, 11... On a ring whose size 4 divides, the first step leaves two rings of half
the size, and the later steps are Swing again on each.
"""

from dataclasses import replace
from functools import cache

import numpy as np

from swingc.algorithms.blueprint import AxisStages, Blueprint, Course, Task, by_side, chain, on_ports, torus_rings
from swingc.algorithms.fold import folding, power_of_two_below
from swingc.algorithms.pattern import Pattern, Trees, as_exchange, one_step
from swingc.arrays import Ints


def peers(size: int, step: int) -> Ints:
    rho: int = (1 - (-2) ** (step + 1)) // 3
    places = np.arange(size)
    return np.where(places % 2, places - rho, places + rho) % size


def halves_evenly(size: int) -> bool:
    return size == 2 or size % 4 == 0


@cache
def halving(size: int) -> Pattern:
    if size == 2:
        subrings = np.array([[0], [1]])
    else:
        subrings = (np.arange(1, size + 1) % size).reshape(-1, 2, 2).transpose(1, 0, 2).reshape(2, -1)
    return one_step(peers(size, 0)[:, None], subrings, rounds_alike=size <= 4)


def _share_order(size: int) -> Ints:
    """An order of chunks in which the large early messages are few ranges."""
    if size % 2:
        return np.append(_share_order(size - 1), size - 1)
    if halves_evenly(size):
        subrings = halving(size).subrings
        return (subrings if size == 2 else subrings[:, _share_order(size // 2)]).ravel()
    evens = -4 * np.arange(size // 2) % size
    return np.stack([evens, peers(size, 1)[evens]], axis=1).ravel()


@cache
def _irregular(size: int) -> Pattern:
    """All steps on a ring that does not halve. An odd last place trades chunks with their owners."""
    even = size - size % 2
    steps = (even - 1).bit_length()
    trees = Trees.blank(size, steps)
    trees.grow([[peers(even, step)] for step in range(steps)])
    if size % 2:
        served = np.cumsum([-(-even // (2 << step)) for step in range(steps - 1)])
        when = np.searchsorted(served, np.arange(even), "right")
        trees.when[even, :even] = trees.when[:even, even] = when
        trees.to[even, :even], trees.to[:even, even] = np.arange(even), even
    return trees.pattern(_share_order(size))


def patterns(size: int, factor: int) -> list[Pattern]:
    """The steps that cut a ring by `factor`: a power of two that it halves by, or its whole size."""
    found = []
    while factor > 1 and halves_evenly(size):
        found.append(halving(size))
        size, factor = size // 2, factor // 2
    return [*found, _irregular(size)] if factor > 1 else found


def bandwidth_optimal(task: Task) -> Blueprint:
    def stages_on(axis: int, course: Course) -> AxisStages:
        side, rings = task.sides[axis], torus_rings(task, axis, course.mirror)
        if course.mirror and side % 2:
            # The last rank stays the odd one out, and the even ring alone is mirrored.
            rings = rings[:, [0, *range(2, side), 1]]
        return chain(patterns(side, side), rings)

    return on_ports(task, stages_on)


def latency_optimal(task: Task) -> Blueprint:
    if task.collective.rooted or task.collective.sliced:
        return replace(bandwidth_optimal(task), tree=task.collective.rooted)

    def exchanges(side: int) -> list[Pattern]:
        kept = power_of_two_below(side)
        return [*folding(side), *map(as_exchange, patterns(kept, kept))]

    return by_side(task, exchanges)
