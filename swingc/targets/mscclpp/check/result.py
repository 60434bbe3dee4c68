"""Compares what a call leaves in the caller's buffers with what its collective promises."""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import Bools
from swingc.findings import Finding
from swingc.ir.collective import Collective
from swingc.targets.mscclpp.check.memory import Memory
from swingc.targets.mscclpp.check.report import in_ops
from swingc.targets.mscclpp.check.values import ORIGIN, SPOILT, UNSET, Values
from swingc.targets.mscclpp.program import ABSENT, Buffer


def overwritten_input(memory: Memory) -> Iterator[Finding]:
    plan = memory.plan
    writes = plan.ranges.is_destination & (memory.buffer == Buffer.i) & (memory.count > 0) & (not plan.header.inplace)
    return in_ops(
        plan, "input", writes, "writes an input buffer, but an out-of-place call must keep its input", plan.ranges.op
    )


class Result:
    """Its tables are by rank and output cell."""

    def __init__(self, values: Values, collective: Collective) -> None:
        self._values, memory = values, values.moves.memory
        self._plan, self._cells_a_chunk = memory.plan, memory.cells_a_chunk
        self._base, size = values.moves.addresses.base[Buffer.o], int(memory.sizes[Buffer.o, 0])
        self._held = np.stack([values.value[base : base + size] for base in self._base])
        rank, cell = np.arange(self._plan.ranks)[:, None], np.arange(size)
        share = max(1, self._plan.chunks * self._cells_a_chunk // self._plan.ranks)
        # The rank that each cell comes from, unless it is a sum of all; and its place in the input.
        self._source = None if collective.reduces else cell // share
        origin = cell if collective.reduces else cell % share
        mine = collective.output_is_a_slice or collective.transposes
        self._origin = np.broadcast_to(origin + rank * share if mine else origin, self._held.shape)

    @property
    def same_on_all_ranks(self) -> bool:
        return bool((self._held == self._held[0]).all())

    def faults(self) -> Iterator[Finding]:
        held, total = self._held, self._held.clip(0) >> 32
        whole = self._values.sums.exact()[total] if self._source is None else total == self._source
        placed = (held >= 0) & (held & ORIGIN == self._origin)
        for wrong in (held == UNSET, held <= SPOILT, (held >= 0) & ~placed, placed & ~whole):
            if wrong.any():
                yield self._finding(wrong)

    def _finding(self, wrong: Bools) -> Finding:
        rank, cell = divmod(int(wrong.argmax()), wrong.shape[1])
        chunks = wrong.reshape(-1, self._cells_a_chunk).any(axis=1)
        op, why = self._explained(rank, cell)
        chunk = cell // self._cells_a_chunk
        return Finding(
            kind="result",
            message=f"output chunk {chunk} of rank {rank} {why}",
            rank=rank,
            chunk=chunk,
            repeats=int(chunks.sum()) - 1,
            places=() if op == ABSENT else (self._plan.place(op),),
        )

    def _explained(self, rank: int, cell: int) -> tuple[int, str]:
        value, origin, plan = int(self._held[rank, cell]), int(self._origin[rank, cell]), self._plan
        op = self._values.last_writer(self._base[rank] + cell)
        if value == UNSET:
            return op, "is unset: " + (
                "nothing writes it" if op == ABSENT else f"{plan.describe(op)} copies an unset chunk"
            )
        if value <= SPOILT:
            op, unset = divmod(SPOILT - value, 2)
            return op, f"is rubbish: {plan.describe(op)} adds {'an unset chunk' if unset else 'different input chunks'}"
        total = value >> 32
        if self._source is None and value & ORIGIN == origin:
            audit = self._values.sums.audit(total)
            if audit.doubled_at is None:
                return op, str(audit)
            return audit.doubled_at, f"{audit}, from {plan.describe(audit.doubled_at)} on"
        whose = f"rank {total}'s" if total < plan.ranks else "a sum of"
        wanted = "the sum of" if self._source is None else f"rank {self._source[cell]}'s"
        piece = "part of " * (self._cells_a_chunk > 1)
        found, due = ((each & ORIGIN) // self._cells_a_chunk for each in (value, origin))
        return op, f"holds {piece}{whose} input chunk {found}, not {piece and 'its '}{piece}{wanted} input chunk {due}"
