"""Chooses where each chunk lives at each step, and cuts messages into runs of adjacent addresses.

A chunk starts in the input. Its home is the output if it is part of the rank's result, and
scratch otherwise. A rank that sends and receives a chunk in one step cannot overwrite it, so the
new value goes to a spare slot in scratch, and the next one back home.
"""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, grouped, run_lengths
from swingc.ir.collective import holds
from swingc.ir.schedule import Schedule, collective_of, each_step, owners
from swingc.ir.step import Step
from swingc.targets.msccl.program import Buffer, Type
from swingc.targets.msccl.runtimes import MAX_COUNT
from swingc.topology.grid import doubly_linked

BUFFER_SPAN = 1 << 20  # address = buffer * BUFFER_SPAN + offset
NO_ADDRESS = -1
_INPUT, _HOME, _SPARE = range(3)


@dataclass(frozen=True)
class Transfers:
    """In their global order. A local copy has src == dst and reads `operand`."""

    src: Ints
    dst: Ints
    channel_class: Ints  # transfers in different classes never share a channel
    type: Ints  # of the step that writes
    count: Ints
    sent: Ints
    operand: Ints  # what an rrc adds to
    target: Ints
    added_after: Ints  # the receiver's own value, where its turn comes right after this transfer

    @classmethod
    def join(cls, parts: list[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


class _Memory:
    """Tables over cell = rank * chunks + chunk, where the instances' chunks lie end to end."""

    def __init__(self, schedule: Schedule, in_place: bool, instances: int) -> None:
        collective, ranks = collective_of(schedule), schedule.ranks
        self.chunks = schedule.chunks * instances
        chunk, rank = np.arange(self.chunks, dtype=np.int32), np.arange(ranks)[:, None]
        owner = np.tile(owners(schedule), instances)
        place = within_slice = chunk - chunk % schedule.chunks + np.tile(schedule.layout, instances)
        if collective.sliced:
            share = schedule.chunks // ranks
            within_slice = chunk // schedule.chunks * share + np.tile(schedule.layout % share, instances)
            place = owner * share * instances + within_slice
        source = Buffer.i * BUFFER_SPAN + (within_slice if collective.starts_on == "owner" else place)
        result = Buffer.o * BUFFER_SPAN + (within_slice if collective.ends_on == "owner" else place)
        if in_place and collective.ends_on == "owner":
            result = source
        self.in_result = holds(collective.ends_on, rank, owner, schedule.root).ravel()
        aliased = self.in_result & holds(collective.starts_on, rank, owner, schedule.root).ravel() & in_place
        self.slot = np.where(aliased, np.int8(_HOME), np.int8(_INPUT))
        self.in_flight = np.zeros(len(self.slot), bool)
        self.earlier = np.zeros(len(self.slot), np.int16)
        self.arrived = np.zeros(len(self.slot), np.int16)
        scratch = Buffer.s * BUFFER_SPAN + chunk
        # Indexed by 2 * slot + whether the cell is in the result.
        spare = scratch + self.chunks
        self._addresses = np.concatenate([source, source, scratch, result, spare, spare]).astype(np.int32)

    def address(self, slot: Ints, cell: Ints, chunk: Ints) -> Ints:
        return np.asarray(self._addresses[(2 * slot + self.in_result[cell]).astype(np.int32) * self.chunks + chunk])


def place_transfers(schedule: Schedule, in_place: bool, instances: int) -> Transfers:
    memory = _Memory(schedule, in_place, instances)
    parts = [
        transfers
        for step in each_step(schedule, "lowering")
        for transfers in _place_step(schedule, step, memory, instances)
    ]
    cell = np.flatnonzero(memory.in_result & (memory.slot != _HOME))
    rank, chunk = np.divmod(cell, memory.chunks)
    none = np.full(len(cell), NO_ADDRESS)
    operand = memory.address(memory.slot[cell], cell, chunk)
    home = memory.address(np.full(len(cell), _HOME), cell, chunk)
    channel_class = chunk // schedule.chunks
    firsts, count = _ranges([rank, channel_class], [operand, home])
    columns = (rank, rank, channel_class, np.full(len(cell), Type.cpy), none, operand, home, none)
    src, dst, channel_class, kind, *addresses = (column[firsts] for column in columns)
    return Transfers.join([*parts, Transfers(src, dst, channel_class, kind, count, *addresses)])


def _ranges(constant: list[Ints], ascending: list[Ints]) -> tuple[Ints, Ints]:
    """The first chunk and the length of each run that one MSCCL step can move."""
    begins: Bools = changes(*constant)
    for address in ascending:
        begins[1:] |= address[1:] - address[:-1] != 1
    firsts = np.flatnonzero(begins)
    run, piece = expand(np.zeros_like(firsts), -(-run_lengths(firsts, len(begins)) // MAX_COUNT))
    firsts = firsts[run] + piece * MAX_COUNT
    return firsts, run_lengths(firsts, len(begins))


def _place_step(schedule: Schedule, step: Step, memory: _Memory, instances: int) -> list[Transfers]:
    instance = np.tile(np.arange(instances), len(step))
    step = step.rows(np.repeat(np.arange(len(step)), instances))
    twin = doubly_linked(schedule.dims, schedule.positions[step.src], schedule.positions[step.dst])
    channel_class = 2 * instance + step.part % 2 * twin
    waves = []
    for rows in grouped(step.turn):
        row, chunk = expand(step.start[rows] + instance[rows] * schedule.chunks, step.count[rows])
        source, target = ((ranks[rows] * memory.chunks)[row] + chunk for ranks in (step.src, step.dst))
        memory.in_flight[source] = True
        if step.op == "reduce" and step.turn[rows[0]] < 0:
            memory.earlier[target] += 1
        waves.append((rows[row], chunk, source, target))

    placed, new_slots = [], []
    for row, chunk, source, target in waves:
        old, earlier, arrived = memory.slot[target], memory.earlier[target], memory.arrived[target]
        # An rrc takes the rank's own value first or second; a later turn needs a step of its own.
        own_comes_late = earlier > 1
        new = np.where((old == _HOME) & (memory.in_flight[target] | own_comes_late), np.int8(_SPARE), np.int8(_HOME))
        sent, written = memory.address(memory.slot[source], source, chunk), memory.address(new, target, chunk)
        own = memory.address(old, target, chunk) if step.op == "reduce" else written
        adds = (step.op == "reduce") & ~(own_comes_late & (arrived == 0))
        operand = np.where(adds & (arrived == 0), own, written)
        own_is_next = own_comes_late & (arrived == earlier - 1)
        at, count = _ranges([row, adds, own_is_next], [sent, operand, written, np.where(own_is_next, own, written)])
        placed.append(
            Transfers(
                step.src[row[at]],
                step.dst[row[at]],
                channel_class[row[at]],
                np.where(adds[at], Type.rrc, Type.r),
                count,
                sent[at],
                operand[at],
                written[at],
                np.where(own_is_next[at], own[at], NO_ADDRESS),
            )
        )
        memory.arrived[target] = arrived + 1
        new_slots.append(new)
    for (_, _, source, target), new in zip(waves, new_slots, strict=True):
        memory.slot[target] = new
        memory.in_flight[source] = False
        memory.earlier[target] = memory.arrived[target] = 0
    return placed
