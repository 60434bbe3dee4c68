"""The scatter of a broadcast: from the root to the ranks at which a reduce-scatter leaves each chunk."""

from collections.abc import Iterator

import numpy as np

from swingc import limits
from swingc.arrays import Ints, changes, distinct, run_lengths
from swingc.ir.schedule import Schedule, check_size, each_step
from swingc.ir.step import Step, StepGroup, stored


def scatter(reduce_scatter: Schedule, part: Ints, fanout: int | None) -> list[StepGroup]:
    """`part[c]` is the part of chunk c. Stops are skipped while no rank then sends to more than `fanout` others."""
    check_size(reduce_scatter, limits.SCATTER_RANGES, "finding a scatter")
    ranks, steps = reduce_scatter.ranks, []
    start = reached = np.full(reduce_scatter.chunks, reduce_scatter.root)
    for stop in _stops(reduce_scatter):
        if fanout is None or _most_peers(start, stop, ranks) > fanout:
            steps.append(_step(start, reached, part))
            start = reached
        reached = stop
    return [stored(step) for step in (*steps, _step(start, reached, part)) if len(step)]


def _stops(reduce_scatter: Schedule) -> Iterator[Ints]:
    """After each step, the rank that has the root's contribution to each chunk."""
    chunks = reduce_scatter.chunks
    carrier, chunk = np.full(chunks, reduce_scatter.root), np.arange(chunks)
    for step in each_step(reduce_scatter, "finding the scatter"):
        step = step.rows(np.isin(step.src, carrier, kind="table"))
        if len(step):
            low = step.src * chunks + step.start
            order = np.argsort(low)
            row = order[np.searchsorted(low[order], carrier * chunks + chunk, "right") - 1]
            inside = (step.start[row] <= chunk) & (chunk < step.start[row] + step.count[row])
            carrier = np.where((step.src[row] == carrier) & inside, step.dst[row], carrier)
            yield carrier


def _most_peers(src: Ints, dst: Ints, ranks: int) -> int:
    return int(np.bincount(distinct((src * ranks + dst)[src != dst]) // ranks).max(initial=0))


def _step(src: Ints, dst: Ints, part: Ints) -> Step:
    """From each chunk's two ends."""
    moved = np.flatnonzero(src != dst)
    firsts = np.flatnonzero(changes(src[moved], dst[moved], part[moved], moved - np.arange(len(moved))))
    start, count = moved[firsts], run_lengths(firsts, len(moved))
    return Step("copy", src[start], dst[start], start, count, part[start], np.zeros(len(start), np.int16))
