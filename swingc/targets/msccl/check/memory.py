"""Where each step reads and writes, with the aliases of an in-place call folded together."""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import Ints
from swingc.findings import Finding
from swingc.targets.msccl.check.graph import Graph
from swingc.targets.msccl.check.report import in_steps
from swingc.targets.msccl.program import READS_SRC, WRITES_DST, Buffer, Program

BUFFER_NAMES = ("input", "output", "scratch")


def buffer_sizes(program: Program) -> Ints:
    """The true chunks of each buffer on each rank. For an unknown collective, the larger claim."""
    gpus, whole = program.gpus, np.full(program.ranks, max(0, program.chunks))
    if program.declared is None:
        return np.array([np.maximum(whole, gpus.i_chunks), np.maximum(whole, gpus.o_chunks), gpus.s_chunks])
    inputs, outputs = (np.full(program.ranks, max(0, size)) for size in (program.input_chunks, program.output_chunks))
    return np.array([inputs, outputs, gpus.s_chunks])


def out_of_bounds(program: Program) -> Iterator[Finding]:
    steps, sizes = program.steps, buffer_sizes(program)
    rank = program.blocks.rank[steps.block]
    for verb, used, buffer, offset in (
        ("reads", READS_SRC, steps.srcbuf, steps.srcoff),
        ("writes", WRITES_DST, steps.dstbuf, steps.dstoff),
    ):
        size = sizes[buffer, rank]
        outside = used[steps.type] & ((offset < 0) | (offset + steps.cnt > size))
        if outside.any():
            row = outside.argmax()
            chunks = f"chunks {offset[row]} to {offset[row] + steps.cnt[row] - 1}"
            why = f"{verb} {chunks} of the {BUFFER_NAMES[buffer[row]]}, which has {size[row]}"
            yield from in_steps(program, "bounds", outside, why)


class Memory:
    """One address for each chunk of each rank, under one placement."""

    def __init__(self, graph: Graph, in_place: bool) -> None:
        program, steps = graph.program, graph.program.steps
        self.graph, self.in_place, self.sizes = graph, in_place, buffer_sizes(program)
        ranks = np.arange(program.ranks)
        src, dst = steps.srcoff[graph.row], steps.dstoff[graph.row]
        # Each buffer has a space that is wide enough for faulty offsets too. In place, the first two are one.
        lowest = min(src.min(initial=0), dst.min(initial=0))
        highest = max(self.sizes.max(), (np.maximum(src, dst) + graph.count).max(initial=0))
        self.base = (ranks * len(Buffer) + np.arange(len(Buffer))[:, None]) * (highest - lowest + 1) - lowest
        self.own_slice = ranks * (program.chunks // program.ranks)
        if in_place:
            self.base[Buffer.o] = self.base[Buffer.i] + self.own_slice * (program.output_chunks < program.chunks)
            self.base[Buffer.i] += self.own_slice * (program.input_chunks < program.chunks)
        self.reads, self.writes = READS_SRC[graph.type], WRITES_DST[graph.type]
        self.src = self.base[steps.srcbuf[graph.row], graph.rank] + src
        self.dst = self.base[steps.dstbuf[graph.row], graph.rank] + dst

    def chunk_at(self, step: int, address: int, as_dst: bool) -> tuple[int, str]:
        """An address as the step itself names it."""
        steps, row = self.graph.program.steps, self.graph.row[step]
        buffer = (steps.dstbuf if as_dst else steps.srcbuf)[row]
        chunk = int(address - self.base[buffer, self.graph.rank[step]])
        return chunk, f"{BUFFER_NAMES[buffer]} chunk {chunk}"
