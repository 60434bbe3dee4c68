"""Cuts messages into transfers: ranges that are adjacent in memory at both ends."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, grouped, run_lengths
from swingc.ir.schedule import Schedule, each_step
from swingc.ir.step import Step
from swingc.targets.msccl.lower.buffers import BUFFER_SPAN, HOME, INPUT, NO_ADDRESS, SPARE, Buffers, as_output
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
    buffers = Buffers(schedule, in_place, instances)
    placer, placed = _Placer(buffers, instances), []
    if buffers.saves_input:
        rank, chunk = np.divmod(np.arange(len(buffers.slot)), buffers.chunks)
        placed.append(_copies(rank, 0 * rank, Buffer.o * BUFFER_SPAN + chunk, buffers.saved_input + chunk))
    for step in each_step(schedule, "lowering"):
        placed += placer.place_step(step)
    cell = np.flatnonzero(buffers.in_result & (buffers.slot != HOME))
    rank, chunk = np.divmod(cell, buffers.chunks)
    latest, home = (buffers.address(slot, cell, chunk) for slot in (buffers.slot[cell], np.full(len(cell), HOME)))
    return Transfers.join([*placed, _copies(rank, chunk // schedule.chunks, latest, home)])


def _copies(rank: Ints, instance: Ints, source: Ints, target: Ints) -> Transfers:
    at, count = _ranges([rank, instance], [source, target])
    none, kind = np.full(len(at), NO_ADDRESS), np.full(len(at), Type.cpy)
    part = np.zeros_like(at)
    return Transfers(rank[at], rank[at], instance[at], part, kind, count, none, source[at], target[at], none, none)


def _ranges(constant: list[Ints], ascending: list[Ints]) -> tuple[Ints, Ints]:
    """The first chunk and the length of each range that one instruction can move."""
    begins: Bools = changes(*constant)
    for address in ascending:
        begins[1:] |= address[1:] - address[:-1] != 1
    firsts = np.flatnonzero(begins)
    whole, piece = expand(np.zeros_like(firsts), -(-run_lengths(firsts, len(begins)) // MAX_COUNT))
    firsts = firsts[whole] + piece * MAX_COUNT
    return firsts, run_lengths(firsts, len(begins))


class _Placer:
    """Its tables, over the cells of `Buffers`, describe the step in hand and are all zero between steps."""

    def __init__(self, buffers: Buffers, instances: int) -> None:
        self._buffers, self._instances = buffers, instances
        self._being_sent = np.zeros(len(buffers.slot), bool)
        self._before_own = np.zeros(len(buffers.slot), np.int16)  # arrivals whose turn precedes the rank's own
        self._arrived = np.zeros(len(buffers.slot), np.int16)

    def place_step(self, step: Step) -> list[Transfers]:
        """Places one turn at a time, so that each cell is written at most once in each pass.

        Invariant: `buffers.slot` keeps the values from before the step until all turns are placed, and a
        cell that is being sent is written in another slot. So every send reads what the schedule says,
        whenever it runs. A cell's first arrival is added to its old value, and later ones to the new.
        """
        buffers, instances = self._buffers, self._instances
        instance = np.tile(np.arange(instances), len(step))
        step = step.rows(np.repeat(np.arange(len(step)), instances))
        turns = []
        for rows in grouped(step.turn):
            row, chunk = expand(step.start[rows] + instance[rows] * (buffers.chunks // instances), step.count[rows])
            source, target = ((ranks[rows] * buffers.chunks)[row] + chunk for ranks in (step.src, step.dst))
            self._being_sent[source] = True
            if step.op == "reduce" and step.turn[rows[0]] < 0:
                self._before_own[target] += 1
            turns.append((rows[row], chunk, source, target))
        placed = [self._place_turn(step, instance, *turn) for turn in turns]
        for (_, _, source, target), (_, new) in zip(turns, placed, strict=True):
            buffers.slot[target] = new
            self._being_sent[source] = False
            self._before_own[target] = self._arrived[target] = 0
        return [transfers for transfers, _ in placed]

    def _place_turn(
        self, step: Step, instance: Ints, row: Ints, chunk: Ints, source: Ints, target: Ints
    ) -> tuple[Transfers, Ints]:
        """The arrays have an entry for each chunk that moves. Also returns the slot that each is written to."""
        buffers = self._buffers
        old, before_own, arrived = buffers.slot[target], self._before_own[target], self._arrived[target]
        # An rrc takes the rank's own value first or second; a later turn needs an instruction of its own.
        own_comes_late = before_own > 1
        at_home = old == HOME
        if buffers.input_may_be_home is not None:
            at_home |= (old == INPUT) & buffers.input_may_be_home[target]
        new = np.where(at_home & (self._being_sent[target] | own_comes_late), SPARE, HOME)
        sent, written = buffers.address(buffers.slot[source], source, chunk), buffers.address(new, target, chunk)
        own = buffers.address(old, target, chunk) if step.op == "reduce" else written
        adds = (step.op == "reduce") & ~(own_comes_late & (arrived == 0))
        operand = np.where(adds & (arrived == 0), own, written)
        own_is_next = own_comes_late & (arrived == before_own - 1)
        at, count = _ranges([row, adds, own_is_next], [sent, operand, written, np.where(own_is_next, own, written)])
        self._arrived[target] = arrived + 1
        transfers = Transfers(
            src=step.src[row[at]],
            dst=step.dst[row[at]],
            instance=instance[row[at]],
            part=step.part[row[at]],
            type=np.where(adds[at], Type.rrc, Type.r),
            count=count,
            sent=sent[at],
            operand=operand[at],
            target=written[at],
            landing=buffers.landing(chunk[at]),
            added_after=np.where(own_is_next[at], own[at], NO_ADDRESS),
        )
        return transfers, new
