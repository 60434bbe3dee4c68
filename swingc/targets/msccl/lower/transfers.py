"""Cuts messages into transfers: ranges that are adjacent in memory at both ends."""

from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, grouped
from swingc.ir.schedule import Schedule, collective_of, each_step
from swingc.ir.step import Step
from swingc.progress import track
from swingc.targets.msccl.lower.buffers import BUFFER_SPAN, HOME, INPUT, NO_ADDRESS, PASSING, SPARE, Buffers, as_output
from swingc.targets.msccl.program import Buffer, Type
from swingc.targets.msccl.runtimes import MAX_COUNT


@dataclass(frozen=True)
class Transfers:
    """In their global order. A local copy has src == dst and reads `operand`."""

    src: Ints
    dst: Ints
    instance: Ints
    part: Ints
    type: Ints  # of the instruction that writes: r, rrc or cpy
    count: Ints
    sent: Ints
    operand: Ints  # what an rrc adds to
    target: Ints
    landing: Ints  # where it may wait to be added
    added_after: Ints  # the receiver's own value, where its turn comes right after this transfer

    @classmethod
    def join(cls, each: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(one, field.name) for one in each]) for field in fields(cls)))

    def in_place_on(self, root: int) -> Self:
        """A rooted collective's transfers, where the root's input is its output."""
        ends = {"sent": self.src, "operand": self.dst, "added_after": self.dst}
        addresses = {name: getattr(self, name) for name in ends}
        return replace(
            self, **{name: np.where(ends[name] == root, as_output(old), old) for name, old in addresses.items()}
        )


def place_transfers(schedule: Schedule, in_place: bool, instances: int) -> Transfers:
    """A rooted collective always comes out of place; see `Transfers.in_place_on`."""
    chunks = schedule.chunks * instances
    steps = [_replicated(step, instances, schedule.chunks) for step in each_step(schedule)]
    lows = [(ranks * chunks + step.start, step.count) for step in steps for ranks in (step.src, step.dst)]
    buffers = Buffers(schedule, in_place, instances, [end for low, count in lows for end in (low, low + count)])
    placer, placed = _Placer(buffers, schedule.chunks), []
    if collective_of(schedule).transposes:
        placer.count_arrivals(steps)
    if buffers.saves_input:
        rank, zero = np.arange(schedule.ranks), np.zeros(schedule.ranks, np.int64)
        placed.append(_copies(rank, zero, zero + chunks, zero + Buffer.o * BUFFER_SPAN, zero + buffers.saved_input))
    for step in track(steps, "lowering", len(steps)):
        placed += placer.place_step(step)
    away = np.flatnonzero(buffers.in_result & (buffers.slot != HOME))
    chunk, length = buffers.first_chunk[away], np.diff(buffers.edges)[away]
    latest, home = (buffers.address(slot, away, chunk) for slot in (buffers.slot[away], np.full(len(away), HOME)))
    return Transfers.join([*placed, _copies(buffers.rank[away], chunk // schedule.chunks, length, latest, home)])


def _replicated(step: Step, instances: int, chunks: int) -> Step:
    """Each row once for each instance, on that instance's chunks."""
    copies = step.rows(np.repeat(np.arange(len(step)), instances))
    return replace(copies, start=copies.start + np.tile(np.arange(instances) * chunks, len(step)))


def _copies(rank: Ints, instance: Ints, length: Ints, source: Ints, target: Ints) -> Transfers:
    at, offset, count = _ranges(length, [rank, instance], [source, target])
    none = np.full(len(at), NO_ADDRESS)
    return Transfers(
        src=rank[at],
        dst=rank[at],
        instance=instance[at],
        part=np.zeros_like(at),
        type=np.full(len(at), Type.cpy),
        count=count,
        sent=none,
        operand=source[at] + offset,
        target=target[at] + offset,
        landing=none,
        added_after=none,
    )


def _ranges(length: Ints, constant: list[Ints], addresses: list[Ints]) -> tuple[Ints, Ints, Ints]:
    """Joins adjacent pieces into ranges that one instruction can move.

    Each starts `offset` chunks after the start of piece `at`, and has `count` chunks.
    """
    begins: Bools = changes(*constant)
    for address in addresses:
        begins[1:] |= address[1:] - address[:-1] != length[:-1]
    firsts = np.flatnonzero(begins)
    total = np.add.reduceat(length, firsts)
    whole, nth = expand(np.zeros_like(firsts), -(-total // MAX_COUNT))
    offset = nth * MAX_COUNT
    return firsts[whole], offset, np.minimum(total[whole] - offset, MAX_COUNT)


class _Pieces(NamedTuple):
    """Parts of a step's rows that lie in one segment at both ends."""

    row: Ints
    chunk: Ints
    length: Ints
    source: Ints  # segments
    target: Ints


class _Placer:
    """Its tables, over the segments of `Buffers`, describe the step in hand and are all zero between steps."""

    def __init__(self, buffers: Buffers, chunks_an_instance: int) -> None:
        self._buffers, self._chunks_an_instance = buffers, chunks_an_instance
        self._being_sent = np.zeros(len(buffers.slot), bool)
        self._before_own = np.zeros(len(buffers.slot), np.int16)  # arrivals whose turn precedes the rank's own
        self._arrived = np.zeros(len(buffers.slot), np.int16)
        self._arrivals_left: Ints | None = None  # in an alltoall, over all steps to come

    def count_arrivals(self, steps: list[Step]) -> None:
        self._arrivals_left = np.zeros(len(self._buffers.slot), np.int64)
        for step in steps:
            self._arrivals_left[self._buffers.pieces(step.dst * self._buffers.chunks + step.start, step.count)[1]] += 1

    def place_step(self, step: Step) -> list[Transfers]:
        """Places one turn at a time, so that each cell is written at most once in each pass.

        Invariant: `buffers.slot` keeps the values from before the step until all turns are placed, and a
        cell that is being sent is written in another slot. So every send reads what the schedule says,
        whenever it runs. A cell's first arrival is added to its old value, and later ones to the new.
        """
        turns = [self._pieces(step, rows) for rows in grouped(step.turn)]
        for pieces in turns:
            self._being_sent[pieces.source] = True
            if step.op == "reduce" and step.turn[pieces.row[0]] < 0:
                self._before_own[pieces.target] += 1
        placed = [self._place_turn(step, pieces) for pieces in turns]
        for pieces, (_, new) in zip(turns, placed, strict=True):
            self._buffers.slot[pieces.target] = new
            self._being_sent[pieces.source] = False
            self._before_own[pieces.target] = self._arrived[pieces.target] = 0
        return [transfers for transfers, _ in placed]

    def _pieces(self, step: Step, rows: Ints) -> _Pieces:
        buffers, start = self._buffers, step.start[rows]
        which, target, offset, length = buffers.pieces(step.dst[rows] * buffers.chunks + start, step.count[rows])
        row, chunk = rows[which], start[which] + offset
        which, source, offset, length = buffers.pieces(step.src[row] * buffers.chunks + chunk, length)
        return _Pieces(row[which], chunk[which] + offset, length, source, target[which])

    def _place_turn(self, step: Step, pieces: _Pieces) -> tuple[Transfers, Ints]:
        """Also returns the slot that each piece is written to."""
        buffers, (row, chunk, length, source, target) = self._buffers, pieces
        old, before_own, arrived = buffers.slot[target], self._before_own[target], self._arrived[target]
        # An rrc takes the rank's own value first or second; a later turn needs an instruction of its own.
        own_comes_late = before_own > 1
        at_home = old == HOME
        if buffers.input_may_be_home is not None:
            at_home |= (old == INPUT) & buffers.input_may_be_home[target]
        new = np.where(at_home & (self._being_sent[target] | own_comes_late), SPARE, HOME)
        if self._arrivals_left is not None:
            self._arrivals_left[target] -= 1
            new = np.where(self._arrivals_left[target] == 0, HOME, np.where(old == SPARE, PASSING, SPARE))
        sent, written = buffers.address(buffers.slot[source], source, chunk), buffers.address(new, target, chunk)
        own = buffers.address(old, target, chunk) if step.op == "reduce" else written
        adds = (step.op == "reduce") & ~(own_comes_late & (arrived == 0))
        operand = np.where(adds & (arrived == 0), own, written)
        own_is_next = own_comes_late & (arrived == before_own - 1)
        at, offset, count = _ranges(
            length, [row, adds, own_is_next], [sent, operand, written, np.where(own_is_next, own, written)]
        )
        self._arrived[target] = arrived + 1
        transfers = Transfers(
            src=step.src[row[at]],
            dst=step.dst[row[at]],
            instance=chunk[at] // self._chunks_an_instance,
            part=step.part[row[at]],
            type=np.where(adds[at], Type.rrc, Type.r),
            count=count,
            sent=sent[at] + offset,
            operand=operand[at] + offset,
            target=written[at] + offset,
            landing=buffers.landing(chunk[at] + offset),
            added_after=np.where(own_is_next[at], own[at] + offset, NO_ADDRESS),
        )
        return transfers, new
