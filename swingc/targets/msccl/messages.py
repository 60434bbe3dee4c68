"""The messages of an MSCCL program, put into steps. Each chunk is named after the input chunk that it came from."""

import numpy as np

from swingc.arrays import changes, expand, grouped, run_lengths
from swingc.ir.messages import Messages
from swingc.ir.step import Step
from swingc.targets.msccl.check.deadlock import FifoSimulation
from swingc.targets.msccl.check.graph import Graph
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.check.values import ORIGIN, Values
from swingc.targets.msccl.message_steps import step_numbers
from swingc.targets.msccl.program import Program
from swingc.targets.msccl.selection import placements_of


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
    return [
        Messages(rows.rows(each), terms[firsts[each]])
        for each in grouped(step_numbers(graph, simulation.waves, sends)[which[firsts]])
    ]
