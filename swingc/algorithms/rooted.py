"""Narrows the patterns that a broadcast or reduce uses as trees to the one tree that leads to the root."""

import numpy as np

from swingc.algorithms.blueprint import AxisStages, Stage
from swingc.algorithms.pattern import toward
from swingc.arrays import Ints


def toward_root(stages: AxisStages, root: int, all_trees: bool) -> AxisStages:
    """Where other patterns come first, each ring's tree leads to the rank that has the root's share of it."""
    first = next((index for index, stage in enumerate(stages) if all_trees or stage.pattern.tree), None)
    if first is None:
        return stages
    rings, found = stages[first].rings, stages[:first]
    if first:
        places = _reached(found, root)[rings].argmax(axis=1)
        rings, root = _aligned(rings, places), int(rings[0, places[0]])
    for stage in stages[first:]:
        place = Stage(stage.pattern, rings, stage.ranks).place[root]
        found.append(Stage(toward(stage.pattern, place), rings, stage.ranks))
        rings = stage.pattern.rings_left(rings)
    return found


def _reached(stages: AxisStages, root: int) -> Ints:
    """1 for each position that these stages reach from the root's place on its line."""
    reached = np.zeros(stages[0].ranks, np.int64)
    reached[stages[0].rings[:, stages[0].place[root]]] = 1
    for stage in stages:
        for moves in map(stage.pattern.moves, range(stage.pattern.steps)):
            src, dst = stage.rings[:, moves.src], stage.rings[:, moves.dst]
            reached[dst[reached[src] == 1]] = 1
    return reached


def _aligned(rings: Ints, places: Ints) -> Ints:
    """Moves each ring's place to where the first ring's is. Swing's pairs survive an even turn or an odd reflection."""
    way = np.where((places - places[0]) % 2, -1, 1)[:, None]
    size = rings.shape[1]
    return np.take_along_axis(rings, (places[:, None] + way * (np.arange(size) - places[0])) % size, axis=1)
