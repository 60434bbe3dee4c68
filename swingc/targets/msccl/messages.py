"""The messages of an MSCCL program, which has no steps of its own.

A message belongs to step n if the longest chain of messages that must arrive before it is sent has
n links. Its chunks are named after the input chunk that they came from.
"""

import numpy as np

from swingc.arrays import Ints, changes, expand, grouped, run_lengths
from swingc.ir.messages import Messages
from swingc.ir.step import Step
from swingc.targets.msccl.check.deadlock import FifoSimulation
from swingc.targets.msccl.check.graph import NONE, Graph
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.check.values import ORIGIN, Values
from swingc.targets.msccl.program import Program
from swingc.targets.msccl.selection import placements_of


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


def messages_of(program: Program) -> list[Messages]:
    graph = Graph(program)
    simulation, chunks = FifoSimulation(graph), max(1, program.chunks)
    peer = program.blocks.send[graph.block]
    sends = np.flatnonzero(graph.sends & (peer >= 0) & (peer < program.ranks) & (peer != graph.rank))
    values = Values(Memory(graph, [*placements_of(program.header, None), False][0]), simulation.waves)
    value = values.sent_by(sends)
    which, offset = expand(program.steps.srcoff[graph.row[sends]], graph.count[sends])
    known, total = value >= 0, value.clip(0) >> 32
    chunk = np.where(known, value & ORIGIN, offset)
    if program.input_chunks < program.chunks:
        chunk += known * total * (chunks // program.ranks)
    chunk = chunk.clip(0, chunks - 1)
    terms = known * (values.sums.sizes(total) if program.declared and program.declared.reduces else program.ranks)
    firsts = np.flatnonzero(changes(which, terms, chunk - np.arange(len(chunk))))
    send, count = sends[which[firsts]], run_lengths(firsts, len(chunk))
    channel = program.blocks.chan[graph.block[send]].clip(0, 1023)
    rows = Step("copy", graph.rank[send], peer[send], chunk[firsts], count, channel, np.zeros_like(send))
    return [Messages(rows.rows(each), terms[firsts[each]]) for each in grouped(_depths(graph, simulation.waves)[send])]
