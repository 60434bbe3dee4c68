"""Puts the messages of an MSCCL program, which has no steps of its own, into steps.

A send must come in a later step than the messages that it waits for. That leaves a choice: all may go
as early as they can; or as late; or early in one half and late in the other, as in an allreduce; or
each with its block's next sends, as one message. The choice kept puts the least data through each
step's busiest rank and busiest pair of ranks. A program counts as a pipeline, whose blocks send once
a step, where that saves a third of this data.
"""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import Bools, Floats, Ints, distinct, grouped
from swingc.targets.msccl.check.graph import NONE, Graph

_PIPELINE_GAIN = 1.5
_MOST_JOINING_ROUNDS = 8


class _Order:
    """Pairs of instructions of which one waits for the other, and how many steps must lie between."""

    def __init__(self, graph: Graph, wave_of: Ints, runs: Bools, pipelined: bool) -> None:
        follows = np.flatnonzero(graph.position > 0)
        receives = np.flatnonzero(graph.receives & (graph.sender != NONE))
        before = np.concatenate([follows - 1, graph.sender[receives], graph.awaited])
        after = np.concatenate([follows, receives, graph.waiter])
        gaps = [graph.sends[follows - 1] & pipelined, np.ones_like(receives), np.zeros_like(graph.waiter)]
        self._before, self._after, self._gap = (each[runs[after]] for each in (before, after, np.concatenate(gaps)))
        self._forward = grouped(wave_of[self._after])
        self._backward = grouped(-wave_of[self._before])

    def earliest(self, least: Ints) -> Ints:
        step = least.copy()
        for pairs in self._forward:
            np.maximum.at(step, self._after[pairs], step[self._before[pairs]] + self._gap[pairs])
        return step

    def latest(self, most: Ints) -> Ints:
        step = most.copy()
        for pairs in self._backward:
            np.minimum.at(step, self._before[pairs], step[self._after[pairs]] - self._gap[pairs])
        return step


def step_numbers(graph: Graph, waves: list[Ints], sends: Ints) -> Ints:
    """For these sending instructions, given the waves in which all can run. One that never runs comes last."""
    wave_of = np.full(graph.size, len(waves))
    for number, wave in enumerate(waves):
        wave_of[wave] = number
    runs = wave_of < len(waves)
    if not runs.all() or not len(sends):
        earliest = _Order(graph, wave_of, runs, False).earliest(np.zeros_like(wave_of))
        return np.where(runs, earliest, earliest.max(initial=0))[sends]
    choices = [
        (_burden(graph, sends, steps, _PIPELINE_GAIN if pipelined else 1), steps)
        for pipelined in (False, True)
        for steps in _choices(graph, _Order(graph, wave_of, runs, pipelined), sends)
    ]
    return min(choices, key=lambda choice: choice[0])[1]


def _choices(graph: Graph, order: _Order, sends: Ints) -> Iterator[Ints]:
    """All take as few steps as the order allows."""
    step = order.earliest(np.zeros(graph.size, np.int64))
    yield step[sends]
    end = int(step[sends].max()) + 1
    latest = order.latest(end - graph.sends.astype(np.int64))[sends]
    yield latest
    first_half = step[sends] + latest < end
    yield np.where(first_half, step[sends], latest)
    toward_the_middle = step.copy()
    toward_the_middle[sends[first_half]] = latest[first_half]
    yield order.earliest(toward_the_middle)[sends]
    # Steps never fall along a block, so with this offset they are sorted over all sends.
    offset = graph.block[sends] * (end + 1)
    for _ in range(_MOST_JOINING_ROUNDS):
        # Each send waits for the last of its block that is ready before it must go.
        joined = step[sends][np.searchsorted(offset + step[sends], offset + latest, "right") - 1]
        if np.array_equal(joined, step[sends]):
            return
        step[sends] = joined
        step = order.earliest(step)
        yield step[sends]


def _burden(graph: Graph, sends: Ints, step: Ints, weight: float) -> tuple[float, int]:
    """The chunks of each step's busiest rank and busiest pair, summed and weighted; then the number of messages."""
    ranks, src, dst = graph.program.ranks, graph.rank[sends], graph.program.blocks.send[graph.block[sends]]

    def busiest(who: Ints, choices: int) -> Floats:
        most = np.zeros(step.max() + 1)
        keys, key = np.unique(step * choices + who, return_inverse=True)
        np.maximum.at(most, keys // choices, np.bincount(key, graph.count[sends]))
        return most

    pair = src * ranks + dst
    chunks = np.maximum(busiest(src, ranks), busiest(dst, ranks)) + busiest(pair, ranks**2)
    return weight * float(chunks.sum()), len(distinct(step * ranks**2 + pair))
