"""The scene of an MSCCL program, which has no steps of its own.

A message belongs to step n if the longest chain of messages that must arrive before it is sent has
n links. Its chunks are named after the input chunk that they came from.
"""

from collections.abc import Sequence

import numpy as np

from swingc.arrays import Ints, changes, expand, grouped, run_lengths
from swingc.cost.model import Cost
from swingc.findings import Finding
from swingc.ir.step import Step
from swingc.pictures.scene import Frame, Scene, frame
from swingc.targets.msccl.check.deadlock import FifoSimulation
from swingc.targets.msccl.check.graph import NONE, Graph
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.check.values import ORIGIN, Values
from swingc.targets.msccl.program import Program
from swingc.targets.msccl.selection import placements_of
from swingc.topology.networks import fabric


def _depths(graph: Graph, waves: list[Ints]) -> Ints:
    """For each step, the messages in the longest chain that ends in it. One that never runs comes last."""
    depth, wave_of = np.zeros(graph.size + 1, np.int64), np.full(graph.size, len(waves))
    for number, wave in enumerate(waves):
        wave_of[wave] = number
    waits_in = {int(wave_of[graph.waiter[edges[0]]]): edges for edges in grouped(wave_of[graph.waiter])}
    for number, wave in enumerate(waves):
        previous = depth[np.where(graph.position[wave] > 0, wave - 1, NONE)]
        depth[wave] = np.maximum(previous, (depth[graph.sender[wave]] + 1) * graph.receives[wave])
        if number in waits_in:
            np.maximum.at(depth, graph.waiter[waits_in[number]], depth[graph.awaited[waits_in[number]]])
    return np.where(wave_of < len(waves), depth[:-1], depth.max())


def _frames(program: Program, dims: tuple[int, ...], positions: Ints) -> list[Frame]:
    graph = Graph(program)
    simulation, chunks = FifoSimulation(graph), max(1, program.chunks)
    peer = program.blocks.send[graph.block]
    sends = np.flatnonzero(graph.sends & (peer >= 0) & (peer < program.ranks) & (peer != graph.rank))
    values = Values(Memory(graph, [*placements_of(program.header, None), False][0]), simulation.waves)
    value = values.sent_by(sends)
    which, offset = expand(program.steps.srcoff[graph.row[sends]], graph.count[sends])
    known, total = value >= 0, value.clip(0) >> 32
    chunk = np.where(known, value & ORIGIN, offset)
    if program.collective == "allgather":
        chunk += known * total * (chunks // program.ranks)
    chunk = chunk.clip(0, chunks - 1)
    terms = known * (values.sums.sizes(total) if "reduce" in program.collective else program.ranks)
    firsts = np.flatnonzero(changes(which, terms, chunk - np.arange(len(chunk))))
    send, count = sends[which[firsts]], run_lengths(firsts, len(chunk))
    channel = program.blocks.chan[graph.block[send]].clip(0, 1023)
    rows = Step("copy", graph.rank[send], peer[send], chunk[firsts], count, channel, np.zeros_like(send))
    torus = fabric("torus", dims)
    return [
        frame(number, rows.rows(each), terms[firsts[each]], positions, chunks, torus)
        for number, each in enumerate(grouped(_depths(graph, simulation.waves)[send]))
    ]


def program_scene(
    program: Program, dims: tuple[int, ...], positions: Ints, root: int, findings: Sequence[Finding], readable: bool
) -> Scene:
    """A program that is not `readable` is drawn as its findings alone."""
    frames, chunks = _frames(program, dims, positions) if readable else [], max(1, program.chunks)
    gathers = readable and program.collective == "allgather" and chunks <= 1 << 16
    return Scene(
        name=program.header.name or "unnamed",
        collective=program.collective,
        dims=dims,
        positions=positions,
        chunks=chunks,
        owners=np.arange(chunks) * program.ranks // chunks if gathers else None,
        root=root,
        parts=max((int(each.step.part.max()) + 1 for each in frames), default=1),
        steps=len(frames),
        frames=frames,
        cost=Cost.total((1, each.cost) for each in frames) if frames else None,
        findings=findings,
        program=program if readable else None,
    )
