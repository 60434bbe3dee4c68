"""Plays a schedule on symbolic chunks, a step at a time and on all ranks at once."""

from abc import ABC, abstractmethod
from typing import NoReturn

import numpy as np

from swingc.arrays import Ints, distinct, grouped
from swingc.findings import Finding, Kind
from swingc.ir.schedule import Schedule, collective_of, each_step
from swingc.ir.step import Step
from swingc.verifier.ranges import cells_from, held_by
from swingc.verifier.rows import malformed
from swingc.verifier.segments import Layers, Segments

UNSET, COMPLETE = -1, -2  # every other value is a partial sum, in a subclass's own terms


class Disproved(Exception):
    def __init__(self, finding: Finding) -> None:
        self.finding = finding


class Replay(ABC):
    """The rules of a step. A subclass chooses how partial sums are represented."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule = schedule
        self.number = 0
        self.state = Layers(self._start())

    @abstractmethod
    def contributions(self) -> Ints:
        """The partial sum that each rank starts with."""

    @abstractmethod
    def add(self, left: Ints, right: Ints, cells: Ints) -> Ints: ...

    @abstractmethod
    def settle(self, sums: Ints, low: Ints, high: Ints) -> Ints:
        """The sums that a step made in cells [low, high), with the finished ones as COMPLETE."""

    def play(self) -> None:
        for number, step in enumerate(each_step(self.schedule, "verifying")):
            self.number = number
            if finding := malformed(step, number, self.schedule):
                raise Disproved(finding)
            self.apply(step)

    def unfinished(self) -> tuple[Ints, Ints]:
        """The result cells that are not COMPLETE, one for each run of equal values, and their values."""
        low, high = held_by(self.schedule, collective_of(self.schedule).ends_on)
        _, cells, _, values = self.state.read(low, high)
        return cells[values != COMPLETE], values[values != COMPLETE]

    def fail(self, kind: Kind, cells: Ints, what: str, step: int | None = None) -> NoReturn:
        rank, chunk = divmod(int(cells[0]), self.schedule.chunks)
        step = self.number if step is None else step
        message = f"step {step}, rank {rank}, chunk {chunk}: {what}"
        raise Disproved(Finding(kind=kind, message=message, rank=rank, step=step, chunk=chunk, repeats=len(cells) - 1))

    def first_values(self) -> Ints | int:
        """What the holders start with, rank by rank."""
        return self.contributions() if collective_of(self.schedule).reduces and self.schedule.ranks > 1 else COMPLETE

    def _start(self) -> Segments:
        low, high = held_by(self.schedule, collective_of(self.schedule).starts_on)
        edges = distinct(np.concatenate([low, high, [0, self.schedule.ranks * self.schedule.chunks]]))
        values = np.full(len(edges), UNSET)
        values[edges.searchsorted(low)] = self.first_values()
        return Segments(edges, values)

    def apply(self, step: Step) -> None:
        """Reads all that is sent, and only then writes.

        A row is split wherever its source changes value, and the state is cut wherever such a piece begins or
        ends. So each (row, target, value) below fills one whole segment with one value. If chunks 0 to 3 hold
        a a b b, a row that sends them is two pieces, and its receiver is cut before chunks 0, 2 and 4.
        """
        chunks = self.schedule.chunks
        sent_low, sent_high = cells_from(step.src, step.start, step.count, chunks)
        shift = np.multiply(step.dst - step.src, chunks, dtype=np.int64)
        state = self.state.top_for([sent_low, sent_low + shift], [sent_high, sent_high + shift])
        # Sorted queries keep the searches below in the cache.
        order = np.argsort(sent_low, kind="stable")
        sent_low, sent_high = sent_low[order], sent_high[order]
        row, low, high, values = state.read(sent_low, sent_high)
        row = order[row]
        if (unset := values == UNSET).any():
            self.fail("result", low[unset], f"is sent to rank {step.dst[row[unset][0]]} while it is unset")
        low, high = low + shift[row], high + shift[row]
        order = np.argsort(low, kind="stable")
        low, high = low[order], high[order]
        adds = step.op == "reduce"
        state = state.cut(low, high, *((sent_low, sent_high) if adds else ()))
        piece, target = state.covered(low, high)
        piece = order[piece]
        row, values = row[piece], values[piece]
        if adds:
            self._reduce(state, step, row, target, values, state.covered(sent_low, sent_high)[1])
        else:
            self._check_once(state, step, row, target)
            state.values[target] = values
        self.state.replace_top(state)

    def _check_once(self, state: Segments, step: Step, row: Ints, target: Ints) -> None:
        if (np.diff(target) > 0).all():
            return
        order = np.argsort(target, kind="stable")
        again = np.flatnonzero(np.diff(target[order]) == 0)
        if len(again):
            first, second = step.src[row[order[again[0] : again[0] + 2]]]
            what = f"is written twice in one step, by rank {first} and by rank {second}"
            if step.op == "reduce":
                what += f", so what rank {first} sends is counted twice" if first == second else ", in one turn"
            self.fail("race", state.edges[target[order[again]]], what)

    def _reduce(self, state: Segments, step: Step, row: Ints, target: Ints, values: Ints, sent: Ints) -> None:
        """Adds turn by turn. `total` is each segment's sum so far, and the state keeps its old values to the end."""
        own = state.values[target]
        for broken, what in (
            (own == UNSET, "is unset, or already sent on, when rank {} adds to it"),
            ((own == COMPLETE) | (values == COMPLETE), "meets a finished sum, so rank {} is counted twice"),
        ):
            if broken.any():
                self.fail("result", state.edges[target[broken]], what.format(step.src[row[broken][0]]))
        touched = distinct(target)
        total = np.full(len(state.values), UNSET)

        def fold(where: Ints, operands: Ints) -> None:
            so_far = total[where]
            begun = so_far != UNSET
            if begun.all():
                total[where] = self.add(so_far, operands, state.edges[where])
            else:
                total[where] = operands
                total[where[begun]] = self.add(so_far[begun], operands[begun], state.edges[where[begun]])

        turn = step.turn[row]
        own_added = False
        for wave in grouped(turn):
            if turn[wave[0]] > 0 and not own_added:
                fold(touched, state.values[touched])
                own_added = True
            self._check_once(state, step, row[wave], target[wave])
            fold(target[wave], values[wave])
        if not own_added:
            fold(touched, state.values[touched])
        state.values[sent] = UNSET
        state.values[touched] = self.settle(total[touched], state.edges[touched], state.edges[touched + 1])


class TermCount(Replay):
    """A partial sum is its number of terms. That is enough to draw a schedule, but proves nothing."""

    def contributions(self) -> Ints:
        return np.ones(self.schedule.ranks, np.int64)

    def add(self, left: Ints, right: Ints, cells: Ints) -> Ints:
        return np.asarray(left + right)

    def settle(self, sums: Ints, low: Ints, high: Ints) -> Ints:
        return np.where(sums >= self.schedule.ranks, COMPLETE, sums)
