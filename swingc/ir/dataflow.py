"""Which messages a rank must have received before it can send each of its own."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from swingc.arrays import Ints, changes, distinct
from swingc.ir.schedule import Schedule, each_step


class End(NamedTuple):
    """One rank's end of a message."""

    message: int  # the same at both ends, and for no other message
    step: int
    part: int
    sends: bool
    peer: int
    chunks: int
    after: list[int]  # for a send, the messages whose data it carries


@dataclass(frozen=True)
class _Rows:
    """Both ends of every chunk range, by rank and then by step. In a step, sends come before receives."""

    table: Ints  # columns: message, step, part, sends, peer, adds, start, end
    first_of_rank: Ints


class Dataflow:
    def __init__(self, schedule: Schedule) -> None:
        self._rows = _rows_by_rank(schedule)

    def ends(self, rank: int) -> Iterator[End]:
        """In the schedule's order, so each send comes after the receives that it names."""
        rows = self._rows.table[self._rows.first_of_rank[rank] : self._rows.first_of_rank[rank + 1]].copy()
        # No range starts or ends inside a segment, so all of a segment's chunks have the same sources.
        edges = distinct(rows[:, -2:].ravel())
        sizes = rows[:, -1] - rows[:, -2]
        rows[:, -2:] = np.searchsorted(edges, rows[:, -2:])
        sources: list[frozenset[int]] = [frozenset()] * len(edges)
        for head, ranges in groupby(np.column_stack([rows, sizes]).tolist(), itemgetter(slice(6))):
            message, step, part, sends, peer, adds = head
            chunks, carried, arrived = 0, set[frozenset[int]](), frozenset([message])
            for *_, low, high, size in ranges:
                chunks += size
                if sends:
                    carried.update(sources[low:high])
                elif adds:
                    sums = {old: old | arrived for old in set(sources[low:high])}
                    sources[low:high] = map(sums.__getitem__, sources[low:high])
                else:
                    sources[low:high] = [arrived] * (high - low)
            yield End(message, step, part, bool(sends), peer, chunks, sorted(set[int]().union(*carried)))


def _rows_by_rank(schedule: Schedule) -> _Rows:
    tables, ranks, messages = [np.zeros((0, 8), np.int32)], [np.zeros(0, np.int32)], 0
    for number, unsorted in enumerate(each_step(schedule)):
        step, firsts = unsorted.by_message()
        message = messages + np.cumsum(changes(step.part, step.src, step.dst)) - 1
        messages += len(firsts)
        for sends, rank, peer in ((True, step.src, step.dst), (False, step.dst, step.src)):
            columns = message, number, step.part, sends, peer, step.op == "reduce", step.start, step.start + step.count
            tables.append(np.stack(np.broadcast_arrays(*map(np.int32, columns)), axis=1))
            ranks.append(rank)
    rank = np.concatenate(ranks)
    order = np.argsort(rank, kind="stable")
    return _Rows(np.concatenate(tables)[order], np.searchsorted(rank[order], np.arange(schedule.ranks + 1)))
