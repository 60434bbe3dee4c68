"""The cells that the kernel really touches, which are not always those that a range names.

A cell is the largest piece of a chunk that no block group divides. Packets take two cells for each
cell of data. All ranks' cells are numbered in one line: each rank's input, output and scratch.
"""

import math
from collections.abc import Iterator

import numpy as np

from swingc.arrays import Ints, distinct, offsets
from swingc.findings import Finding
from swingc.targets.mscclpp import limits
from swingc.targets.mscclpp.check.forms import Forms
from swingc.targets.mscclpp.check.links import Links, picked
from swingc.targets.mscclpp.check.report import in_ops, within_limit
from swingc.targets.mscclpp.program import Buffer, Name, Plan
from swingc.words import counted

_BUFFER_WORDS = ("input", "output", "scratch")


class Memory:
    """Its columns are over the plan's ranges."""

    def __init__(self, plan: Plan, links: Links, forms: Forms) -> None:
        self.plan, self.forms = plan, forms
        ops, ranges, op = plan.ops, plan.ranges, plan.ranges.op
        self.rank = plan.block_rank[ops.block[op]]
        self.owner = np.where(forms.remote, picked(plan.remote_buffers.owner, links.buffer), self.rank)
        self.buffer = np.where(forms.remote, picked(plan.remote_buffers.buffer, links.buffer), ranges.buffer)
        self.index = ranges.index.copy()
        # Off ports, the kernel takes the buffer of all a put's sources from the first.
        sources = np.flatnonzero((forms.paired & ~forms.queues)[op] & ~forms.remote & ~ranges.is_destination)
        self.buffer[sources] = self.buffer[sources - forms.place[sources]]
        # It also swaps the two offsets of a get.
        sources = np.flatnonzero((ops.name[op] == Name.get) & ~ranges.is_destination)
        targets = sources + forms.range_counts[op[sources], 0]
        self.index[sources], self.index[targets] = ranges.index[targets], ranges.index[sources]

        self.cells_a_chunk = 1
        size, shares = ranges.size * forms.moves_data[op], ops.tbg_size[op].clip(1)
        for pieces in distinct(shares // np.gcd(shares, size)).tolist():
            self.cells_a_chunk = math.lcm(self.cells_a_chunk, pieces)
            within_limit(self.cells_a_chunk, limits.CELLS, "cells")
        self.sizes = plan.sizes * self.cells_a_chunk
        self.sizes[Buffer.s] *= plan.scratch_width
        self.width = 1 + forms.packets
        self.count = size * self.cells_a_chunk // shares  # of data
        self.start = (self.index * self.cells_a_chunk + ops.tb_id[op] * self.count) * self.width

        # Plain remote accesses and port sources stay in the first half of double scratch.
        self.halves = 1 + plan.header.use_double_scratch_buffer
        alternates = (self.buffer == Buffer.s) & (forms.packets | ~(forms.remote | forms.queues[op]))
        self.half_size = self.sizes[Buffer.s].copy()
        if plan.header.reuse_resources:
            self.half_size[:] = self.half_size.max()
        self.shift = alternates * self.half_size[self.rank] * (self.halves - 1)  # in every second call

    def out_of_bounds(self) -> Iterator[Finding]:
        plan, moves = self.plan, self.forms.moves_data[self.plan.ranges.op]
        end = self.start + self.count * self.width
        past = moves & (end > self.sizes[self.buffer, self.owner])
        past |= (self.shift > 0) & (end + self.shift > 2 * self.half_size[self.owner])

        def why(at: int) -> str:
            buffer, owner = self.buffer[at], self.owner[at]
            chunks = counted(plan.sizes[buffer, owner], "chunk")
            text = f"passes the end of the {_BUFFER_WORDS[buffer]} of rank {owner}, which has {chunks}"
            if self.index[at] != plan.ranges.index[at]:
                return f"{text}: the kernel swaps the offsets of a get"
            return text + ": packets take twice the room, which only protocol LL allots" * bool(
                self.width[at] > plan.scratch_width
            )

        return in_ops(plan, "bounds", past, why, plan.ranges.op)


class Addresses:
    """For a plan within its bounds."""

    def __init__(self, memory: Memory) -> None:
        plan, forms = memory.plan, memory.forms
        self._memory = memory
        room = memory.sizes.copy()
        room[Buffer.s] = 0
        used = (memory.buffer == Buffer.s) & (memory.count > 0)
        end = memory.start + memory.count * memory.width + memory.shift
        np.maximum.at(room[Buffer.s], memory.owner[used], end[used])
        # In place, the smaller of input and output is the rank's own slice of the larger.
        inner, outer = (Buffer.i, Buffer.o) if room[Buffer.i, 0] < room[Buffer.o, 0] else (Buffer.o, Buffer.i)
        own_slice = np.arange(plan.ranks) * room[inner] * (room[inner] < room[outer]) * plan.header.inplace
        room[inner] *= not plan.header.inplace
        within_limit(room.sum(dtype=float), limits.CELLS, "cells in all ranks' buffers")
        self.cells = int(room.sum())
        self._regions = offsets(room.T.ravel())
        base = self._regions.reshape(-1, len(Buffer)).T.copy()
        if plan.header.inplace:
            base[inner] = base[outer]
        # A peer's buffer gets the offset of the rank that runs the op, and a port's source gets none.
        in_a_slice = (memory.buffer == inner) & ~(forms.queues[plan.ranges.op] & ~forms.remote)
        self.of_range = base[memory.buffer, memory.owner] + memory.start + in_a_slice * own_slice[memory.rank]
        base[inner] += own_slice
        self.base: Ints = base  # by Buffer and rank

    def locate(self, address: int, packets: bool) -> tuple[int, str]:
        """Its chunk as a range of that kind would name it, and its name in a sentence."""
        region = int(self._regions.searchsorted(address, "right")) - 1
        rank, buffer = divmod(region, len(Buffer))
        offset = address - self._regions[region]
        if buffer == Buffer.s:
            offset %= self._memory.half_size[rank]
        chunk = int(offset) // (self._memory.cells_a_chunk * (1 + bool(packets)))
        return chunk, f"{_BUFFER_WORDS[buffer]} chunk {chunk} of rank {rank}"
