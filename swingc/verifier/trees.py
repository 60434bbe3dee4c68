"""The quick proof, for schedules in which each chunk is summed along a tree and then copied.

It needs no values. Until a partial sum forks, that is, goes on in two places, the unspent cells of
a chunk hold disjoint sums that have every rank between them. So where one is left, it is finished.
"""

import numpy as np

from swingc.arrays import Ints
from swingc.ir.schedule import Schedule, collective_of, each_step
from swingc.ir.step import Step
from swingc.verifier.ranges import GrowingSet, Ranges, cells_from, held_by
from swingc.verifier.rows import malformed

_MOST_TURNS = 1 << 20  # so that cells times turns fits an integer


def is_right_without_forks(schedule: Schedule) -> bool:
    """False does not mean wrong, only that this proof does not apply."""
    collective = collective_of(schedule)
    spent = GrowingSet(Ranges(*np.zeros((2, 0), np.int64)))
    finished = None if collective.reduces else GrowingSet(Ranges.covering(*held_by(schedule, collective.starts_on)))
    for step in each_step(schedule, "verifying"):
        if malformed(step, 0, schedule):
            return False
        if step.op == "reduce":
            sound = finished is None and _adds_without_forking(step, spent, schedule.chunks)
        else:
            finished = finished or _finished_sums(spent, schedule)
            sound = finished is not None and _copies_finished_chunks(step, finished, schedule.chunks)
        if not sound:
            return False
        del step  # before the next is made, since one can fill hundreds of megabytes
    finished = finished or _finished_sums(spent, schedule)
    return finished is not None and finished.covers(Ranges.covering(*held_by(schedule, collective.ends_on)))


def _cells(step: Step, rank: Ints, chunks: int) -> Ranges:
    return Ranges.covering(*cells_from(rank, step.start, step.count, chunks))


def _adds_without_forking(step: Step, spent: GrowingSet, chunks: int) -> bool:
    moved = int(step.count.sum())
    sent = _cells(step, step.src, chunks)
    if sent.cells < moved or spent.meets(sent):
        return False
    spent.add(sent)
    received = _cells(step, step.dst, chunks)
    return not spent.meets(received) and (received.cells == moved or _turns_differ(step, moved, chunks))


def _turns_differ(step: Step, moved: int, chunks: int) -> bool:
    """Whether rows that meet on a cell have different turns."""
    turns = int(step.turn.max()) - int(step.turn.min()) + 1
    if turns > _MOST_TURNS:
        return False
    slot = step.dst.astype(np.int64) * turns + step.turn - int(step.turn.min())
    return _cells(step, slot, chunks).cells == moved


def _finished_sums(spent: GrowingSet, schedule: Schedule) -> GrowingSet | None:
    """None while any partial sum is left, because a copy of it would be a fork. No chunk loses its last cell."""
    unspent = spent.whole().complement(schedule.ranks * schedule.chunks)
    return GrowingSet(unspent) if unspent.cells == schedule.chunks else None


def _copies_finished_chunks(step: Step, finished: GrowingSet, chunks: int) -> bool:
    if not finished.covers(_cells(step, step.src, chunks)):
        return False
    received = _cells(step, step.dst, chunks)
    finished.add(received)
    return received.cells == int(step.count.sum())
