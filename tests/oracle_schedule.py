"""A naive judge of schedules: one chunk at a time, in plain Python. It imports nothing from swingc.

A value is a rank's number, for its contribution, or a pair of values, for their sum.
"""

import itertools
import math
from collections import defaultdict


def terms(value):
    return [value] if isinstance(value, int) else sorted(terms(value[0]) + terms(value[1]))


def moves_of(step):
    columns = (getattr(step, name).tolist() for name in ("src", "dst", "start", "count", "turn"))
    return [
        (src, dst, chunk, turn)
        for src, dst, start, count, turn in zip(*columns, strict=True)
        for chunk in range(start, start + count)
    ]


def ends_of(schedule, chunk):
    """The ranks that start with this chunk, and for each rank that must end with it, whose contributions."""
    ranks = list(range(math.prod(schedule.dims)))
    owner, root = int(schedule.layout[chunk]) // max(1, schedule.chunks // len(ranks)), schedule.root
    if schedule.collective == "alltoall":
        points = list(itertools.product(*map(range, schedule.dims)))
        rank_at = {points[position]: rank for rank, position in enumerate(schedule.positions)}
        moved = {
            point: tuple((x + by) % side for x, by, side in zip(point, points[owner], schedule.dims, strict=True))
            for point in points
        }
        return ranks, {rank_at[moved[point]]: [rank_at[point]] for point in points}
    sources, sinks = {
        "allreduce": (ranks, ranks),
        "reduce-scatter": (ranks, [owner]),
        "reduce": (ranks, [root]),
        "allgather": ([owner], ranks),
        "broadcast": ([root], ranks),
    }[schedule.collective]
    return sources, dict.fromkeys(sinks, sources)


def judge(schedule):
    """'wrong', 'right', or 'rounds apart' for a right allreduce in which a chunk is summed in two ways."""
    ranks, chunks = list(range(math.prod(schedule.dims))), range(schedule.chunks)
    ends = [ends_of(schedule, chunk) for chunk in chunks]
    held = {(rank, chunk): rank for chunk in chunks for rank in ends[chunk][0]}
    whole_sums = defaultdict(set)
    for step in (group.step(index) for group in schedule.groups for index in range(group.length)):
        arrivals, read = defaultdict(dict), {}
        for src, dst, chunk, turn in moves_of(step):
            when = turn if step.op == "reduce" else 0
            if (src, chunk) not in held or dst == src or dst not in ranks or when in arrivals[dst, chunk]:
                return "wrong"
            arrivals[dst, chunk][when] = read[src, chunk] = held[src, chunk]
        if step.op == "copy":
            held |= {cell: values[0] for cell, values in arrivals.items()}
            continue
        sums = {}
        for cell, values in arrivals.items():
            if cell not in held or 0 in values or "reduce" not in schedule.collective:
                return "wrong"
            total, *rest = (value for _, value in sorted((values | {0: held[cell]}).items()))
            for value in rest:
                total = tuple(sorted((total, value), key=repr))
            if len(terms(total)) >= len(ranks):
                if terms(total) != ranks:
                    return "wrong"
                whole_sums[cell[1]].add(total)
            sums[cell] = total
        held = {cell: value for cell, value in held.items() if cell not in read} | sums
    for chunk in chunks:
        for rank, wanted in ends[chunk][1].items():
            if (rank, chunk) not in held or terms(held[rank, chunk]) != wanted:
                return "wrong"
    apart = schedule.collective == "allreduce" and any(len(sums) > 1 for sums in whole_sums.values())
    return "rounds apart" if apart else "right"
