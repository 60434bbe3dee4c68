"""Keeps only the dependencies that block order and other dependencies do not already imply."""

import numpy as np

from swingc.arrays import Ints, changes, grouped, places_in_runs
from swingc.targets.msccl.lower.channels import Assignment


def needed_waits(rank: Ints, assignment: Assignment, later: Ints, earlier: Ints) -> tuple[Ints, Ints]:
    """The hazards that need a wait, sorted by `later`. Runs all ranks' j-th operations together."""
    block, total = assignment.block, len(rank)
    crossing = block[later] != block[earlier]
    later, earlier = later[crossing], earlier[crossing]
    if not len(later):
        return later, earlier
    order = np.lexsort((-earlier, later * len(assignment.rank) + block[earlier]))
    later, earlier = later[order], earlier[order]
    latest = changes(later, block[earlier])
    later, earlier = later[latest], earlier[latest]

    column = places_in_runs(changes(assignment.rank))[block]
    time = places_in_runs(changes(rank)) + 1
    # known[op, c]: the time of the last operation in the rank's block c that surely ends before op.
    known = np.zeros((total, int(column.max()) + 1), np.int16)
    block_knows = np.zeros((len(assignment.rank), known.shape[1]), np.int16)
    edges_at = {int(time[later[edges[0]]]): edges for edges in grouped(time[later])}
    keep = np.zeros(len(later), bool)
    for now, ops in enumerate(grouped(time), 1):
        known[ops] = block_knows[block[ops]]
        if now in edges_at:
            edges = edges_at[now]
            waiter, awaited = later[edges], earlier[edges]
            for layer in grouped(places_in_runs(changes(waiter))):
                known[waiter[layer]] = np.maximum(known[waiter[layer]], known[awaited[layer]])
            seen = known[waiter, column[awaited]]
            keep[edges] = seen < time[awaited]
            known[waiter, column[awaited]] = np.maximum(seen, time[awaited])
        block_knows[block[ops]] = known[ops]
        block_knows[block[ops], column[ops]] = now
    return later[keep], earlier[keep]
