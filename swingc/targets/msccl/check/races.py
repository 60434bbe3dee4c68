"""Two steps race if they touch one chunk, one of them writes, and neither surely ends first.

A step ends before another starts through block order and dependencies, or through a chain of
messages: a receive touches memory only once its sender has begun, and ends after that has ended.
"""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import Bools, Ints, changes, distinct, expand, grouped, offsets, places_in_runs
from swingc.findings import Finding
from swingc.progress import track
from swingc.targets.msccl.check.graph import NONE, Graph
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.check.report import about, cited

_CLOCK_ENTRIES = 1 << 25


def races(memory: Memory, waves: list[Ints]) -> Iterator[Finding]:
    graph, program = memory.graph, memory.graph.program
    shift = np.abs(memory.src - memory.dst)
    overlapping = np.flatnonzero(memory.reads & memory.writes & (shift > 0) & (shift < graph.count))
    if len(overlapping):
        row = int(graph.row[overlapping[0]])
        message = f"{program.describe(row)} writes a range that overlaps the one it reads"
        yield about(program, "race", [row], message, len(overlapping) - 1)
    if not waves:
        return
    step, start, writing, earlier, later, address = _conflicts(memory, np.concatenate(waves))
    local_column = places_in_runs(changes(program.blocks.rank))
    unordered = np.flatnonzero(~_ordered(graph, waves, step[earlier], step[later], local_column, False))
    first, second = earlier[unordered], later[unordered]
    unordered = unordered[~(_relays(graph, step[first], step[second]) & (start[first] == start[second]))]
    first, second = step[earlier[unordered]], step[later[unordered]]
    column, suspects = np.full(len(local_column), NONE), distinct(graph.block[first])
    column[suspects] = np.arange(len(suspects))
    unordered = unordered[~_ordered(graph, waves, first, second, column, True)]
    if len(unordered):
        pair = unordered[0]
        a, b = earlier[pair], later[pair]
        chunk, where = memory.chunk_at(step[a], address[pair], writing[a])
        rows = [int(graph.row[step[access]]) for access in (a, b)]
        verbs = ["writes" if writing[access] else "reads" for access in (a, b)]
        message = (
            f"{program.describe(rows[0])} {verbs[0]} {where}, "
            f"and {cited(program, rows[1])} {verbs[1]} it, in no fixed order"
        )
        yield about(program, "race", rows, message, len(unordered) - 1, chunk)


def _conflicts(memory: Memory, order: Ints) -> tuple[Ints, Ints, Bools, Ints, Ints, Ints]:
    """Each access's step, start and whether it writes; then pairs of accesses, and an address they share.

    Order is transitive, so only neighbours matter: each access and the writes before and after it.
    """
    in_one_place = memory.writes & (memory.src == memory.dst)
    index, side = np.nonzero(np.stack([(memory.reads & ~in_one_place)[order], memory.writes[order]], axis=1))
    step, writing = order[index], side == 1
    start = np.where(writing, memory.dst[step], memory.src[step])
    cuts, bounds = np.unique(np.stack([start, start + memory.graph.count[step]]), return_inverse=True)
    low, high = bounds.reshape(2, -1)
    access, region = expand(low, high - low)
    region, access = np.divmod(np.sort(region * len(step) + access), len(step))
    written = np.append(np.flatnonzero(writing[access]), NONE)
    writes_before = offsets(writing[access])
    previous, following = written[writes_before - 1], written[writes_before]
    after_write = (previous != NONE) & (region[previous] == region)
    before_write = ~writing[access] & (following != NONE) & (region[following] == region)
    earlier = np.concatenate([access[previous[after_write]], access[before_write]])
    later = np.concatenate([access[after_write], access[following[before_write]]])
    region = np.concatenate([region[after_write], region[before_write]])
    apart = np.flatnonzero(memory.graph.block[step[earlier]] != memory.graph.block[step[later]])
    apart = apart[np.unique(earlier[apart] * len(step) + later[apart], return_index=True)[1]]
    apart = apart[np.argsort(region[apart], kind="stable")]
    return step, start, writing, earlier[apart], later[apart], cuts[region[apart]]


def _relays(graph: Graph, first: Ints, second: Ints) -> Bools:
    """Whether `second` receives, piece by piece through forwarding steps, what `first` sent."""
    relayed = np.zeros(len(first), bool)
    pair, source = np.arange(len(first)), second
    while len(pair):
        source = graph.sender[source]
        relayed[pair[source == first[pair]]] = True
        going = (source != NONE) & (source != first[pair])
        pair, source = pair[going], source[going]
    return relayed


def _ordered(graph: Graph, waves: list[Ints], first: Ints, second: Ints, column: Ints, remote: bool) -> Bools:
    """Whether each `first` ends before its `second` touches memory, by vector clocks over blocks.

    `column` gives each block that matters its entry in the clocks. Without `remote`, messages
    are ignored, so ranks can share entries.
    """
    ordered = np.zeros(len(first), bool)
    width = max(1, _CLOCK_ENTRIES // graph.size)
    entry = column[graph.block[first]]
    batches = grouped(entry // width)
    for pairs in track(batches, "looking for races", len(batches)):
        low = int(entry[pairs].min())
        clocks = _clocks(graph, waves, column[graph.block] - low, int(entry[pairs].max()) - low + 1, remote)
        ordered[pairs] = clocks[second[pairs], entry[pairs] - low] > graph.position[first[pairs]]
    return ordered


def _clocks(graph: Graph, waves: list[Ints], entry: Ints, width: int, remote: bool) -> Ints:
    """For each step and entry: how many steps of that block have ended when the step starts."""
    # The extra last row is all zero, and stands for NONE.
    at_start, at_end = (np.zeros((graph.size + 1, width), np.int16) for _ in range(2))
    previous = np.where(graph.position > 0, np.arange(graph.size) - 1, NONE)
    wait_count = np.bincount(graph.waiter, minlength=graph.size)
    wait_start = offsets(wait_count)
    for wave in waves:
        known = at_end[previous[wave]]
        waits = wait_count[wave]
        for nth in range(waits.max()):
            some = np.flatnonzero(waits > nth)
            known[some] = np.maximum(known[some], at_end[graph.awaited[wait_start[wave[some]] + nth]])
        at_start[wave] = np.maximum(known, at_start[graph.sender[wave]]) if remote else known
        at_end[wave] = np.maximum(known, at_end[graph.sender[wave]]) if remote else known
        tracked = wave[(entry[wave] >= 0) & (entry[wave] < width)]
        at_end[tracked, entry[tracked]] = graph.position[tracked] + 1
    return at_start
