"""Divides the chunks into strands, which share no memory, and so run side by side in their own blocks.

A strand is usually one part. Parts that touch one chunk, as a stored schedule's may, share a strand.
"""

import numpy as np

from swingc.arrays import Ints, changes, distinct, expand
from swingc.ir.schedule import Schedule, vector_places
from swingc.ir.step import Step

_MOST_STRANDS = 16  # more would take many multiprocessors to feed one NIC
_UNMOVED = -1


class Strands:
    def __init__(self, schedule: Schedule) -> None:
        self._schedule = schedule
        self._part = np.full(schedule.chunks, _UNMOVED)  # of each chunk: some part that moves it, folded
        self._linked = np.eye(_MOST_STRANDS, dtype=bool)

    def note(self, step: Step) -> None:
        step = step.rows(np.lexsort((step.count, step.start, step.part)))
        step = step.rows(changes(step.part, step.start, step.count))
        row, chunk = expand(step.start, step.count)
        part, new = step.part[row] % _MOST_STRANDS, self._part[chunk] == _UNMOVED
        self._part[chunk[new]] = part[new]
        self._linked[self._part[chunk], part] = True

    def of_chunks(self, in_place: bool) -> Ints:
        """Each chunk's strand, numbered from 0."""
        schedule, linked = self._schedule, self._linked.copy()
        part = np.where(self._part == _UNMOVED, self._part.max(initial=0), self._part)
        if in_place:
            # An alltoall copies one chunk out to the place that another was copied in from.
            chunk = np.arange(schedule.chunks)
            start, end = (np.argsort(vector_places(schedule, 0, chunk, at)) for at in ("start", "end"))
            linked[part[start], part[end]] = True
        linked |= linked.T
        for _ in range(_MOST_STRANDS.bit_length()):
            linked = linked @ linked
        lowest = linked.argmax(axis=1)[part]
        return np.asarray(distinct(lowest).searchsorted(lowest))
