"""Plays a program's blocks as a runtime would, a piece at a time through bounded FIFOs, without data."""

import random
from collections import defaultdict

import numpy as np

from swingc.targets.msccl.check.graph import NONE, Graph

Piece = tuple[int, int, int]  # step, first chunk within it, chunks


def interleave(graph: Graph, chunks_a_piece: int, depth: int, seed: int) -> list[Piece] | None:
    """One order in which all pieces can move, drawn from the seed. None if the blocks hang."""
    choose = random.Random(seed).randrange
    count, sends, receives = graph.count.tolist(), graph.sends.tolist(), graph.receives.tolist()
    writer, reader, block_of = graph.writer.tolist(), graph.reader.tolist(), graph.block.tolist()
    current, end = graph.block_start.tolist(), (graph.block_start + graph.block_length).tolist()
    pending = np.bincount(graph.waiter, minlength=graph.size).tolist()
    dependents = defaultdict(list)
    for waiter, awaited in zip(graph.waiter.tolist(), graph.awaited.tolist(), strict=True):
        dependents[awaited].append(waiter)
    moved, queued = [0] * len(current), [0] * len(current)  # a FIFO is indexed by its writer
    awake, listed = list(range(len(current))), [True] * len(current)
    order: list[Piece] = []
    while awake:
        index = choose(len(awake))
        block = awake[index]
        step, source = current[block], writer[block]
        if (
            step == end[block]
            or pending[step]
            or (receives[step] and (source == NONE or not queued[source]))
            or (sends[step] and queued[block] == depth)
        ):
            awake[index], listed[block] = awake[-1], False
            awake.pop()
            continue
        chunks = min(chunks_a_piece, count[step] - moved[block])
        order.append((step, moved[block], chunks))
        moved[block] += chunks
        woken = []
        if receives[step]:
            queued[source] -= 1
            woken.append(source)
        if sends[step]:
            queued[block] += 1
            woken.append(reader[block])
        if moved[block] == count[step]:
            current[block], moved[block] = step + 1, 0
            for waiter in dependents.get(step, ()):
                pending[waiter] -= 1
                woken.append(block_of[waiter])
        for other in woken:
            if not listed[other]:
                listed[other] = True
                awake.append(other)
    return order if current == end else None
