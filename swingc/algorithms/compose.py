"""Turns a blueprint into the schedule of any collective.

Every collective comes from the blueprint's reduce-scatter. Allgather is that run backwards, and
allreduce is one after the other. A scatter is its paths from the root, and a gather those backwards.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from swingc import limits
from swingc.algorithms.blueprint import Blueprint, Part, Stage, Task
from swingc.algorithms.part import Flow, Turn
from swingc.algorithms.pattern import toward
from swingc.algorithms.table import find
from swingc.algorithms.timeline import overlaps
from swingc.arrays import Ints, changes, run_lengths
from swingc.ir.collective import ALLGATHER, ALLREDUCE, BROADCAST, REDUCE
from swingc.ir.schedule import Schedule, check_size, each_step
from swingc.ir.step import Step, StepGroup, Traffic, join, stored


def build(name: str, task: Task, root: int = 0, positions: Ints | None = None) -> Schedule:
    """`positions[r]` is where rank r sits on the torus; by default that is r."""
    blueprint: Blueprint = find(name)(task)
    collective, ranks = task.collective, task.ranks
    positions = np.arange(ranks) if positions is None else positions
    rank_at = np.argsort(positions)
    parts = [_toward(part, positions[root]) for part in blueprint.parts] if blueprint.tree else blueprint.parts
    flows = [Flow(part, number) for number, part in enumerate(parts)]
    chunks = len(flows) * flows[0].blocks
    layout = np.arange(chunks)
    if collective.sliced:
        for flow in flows:
            layout[flow.number * ranks + flow.block_of(ranks)] = rank_at * len(flows) + flow.number

    def scheduled(groups: list[StepGroup]) -> Schedule:
        named_root = root if collective.rooted else 0
        return Schedule(
            name, collective.name, task.dims, named_root, chunks, len(flows), layout, positions, tuple(groups)
        )

    down = _step_groups(flows, [flow.turns for flow in flows], rank_at)
    if blueprint.tree:
        # One root's tree may have no use for a step of the pattern.
        down = [group for group in down if group.ranges()]
    returning = [[turn for turn in flow.turns if not turn.stage.pattern.exchange] for flow in flows]
    exchanges = len(returning[0]) < len(flows[0].turns)
    up = _backwards(_step_groups(flows, returning, rank_at) if exchanges else down)
    if collective == ALLREDUCE:
        return scheduled(down + up)
    if collective == ALLGATHER or (collective == BROADCAST and blueprint.tree):
        return scheduled(up)
    if collective == BROADCAST:
        return scheduled(_scatter(scheduled(down)) + up)
    if collective == REDUCE and not blueprint.tree:
        return scheduled(down + _backwards(_scatter(scheduled(down))))
    return scheduled(down)


def _toward(part: Part, root: int) -> Part:
    return [
        [Stage(toward(stage.pattern, stage.place[root]), stage.rings, stage.ranks) for stage in lane] for lane in part
    ]


def _step_groups(flows: Sequence[Flow], turns: Sequence[Sequence[Turn]], rank_at: Ints) -> list[StepGroup]:
    def step(running: list[tuple[Flow, Turn]], first: int, index: int) -> Step:
        joined = join("reduce", [flow.step(turn, first + index) for flow, turn in running])
        return replace(joined, src=rank_at[joined.src], dst=rank_at[joined.dst])

    def traffic(running: list[tuple[Flow, Turn]]) -> Traffic:
        each = [flow.traffic(turn) for flow, turn in running]
        src, dst, size = (np.concatenate([getattr(one, name) for one in each]) for name in ("src", "dst", "size"))
        return Traffic(rank_at[src], rank_at[dst], size)

    def ranges(running: list[tuple[Flow, Turn]]) -> int:
        return sum(flow.range_count(turn) for flow, turn in running)

    groups = []
    for together in zip(*turns, strict=True):
        for first, end, busy in overlaps([turn.length for turn in together]):
            running = [(flows[index], together[index]) for index in busy]
            make = partial(step, running, first)
            groups.append(StepGroup(end - first, make, partial(traffic, running), cache(partial(ranges, running))))
    return groups


def _backwards(groups: Sequence[StepGroup]) -> list[StepGroup]:
    def step(group: StepGroup, index: int) -> Step:
        return group.step(group.length - 1 - index).backwards()

    def traffic(group: StepGroup) -> Traffic:
        forward = group.traffic()
        return Traffic(forward.dst, forward.src, forward.size)

    return [replace(each, step=partial(step, each), traffic=partial(traffic, each)) for each in reversed(groups)]


def _scatter(reduce_scatter: Schedule) -> list[StepGroup]:
    """Follows each chunk from the root along the transfers that would carry the root's contribution."""
    check_size(reduce_scatter, limits.SCATTER_RANGES, "finding a scatter")
    chunks = reduce_scatter.chunks
    carrier, chunk = np.full(chunks, reduce_scatter.root), np.arange(chunks)
    groups = []
    for step in each_step(reduce_scatter, "finding the scatter"):
        low = step.src * chunks + step.start
        order = np.argsort(low)
        row = order[np.searchsorted(low[order], carrier * chunks + chunk, "right") - 1]
        inside = (step.start[row] <= chunk) & (chunk < step.start[row] + step.count[row])
        moved = np.flatnonzero((step.src[row] == carrier) & inside)
        row = row[moved]
        carrier[moved] = step.dst[row]
        firsts = np.flatnonzero(changes(row, moved - np.arange(len(moved))))
        if len(firsts):
            taken = step.rows(row[firsts]).as_copy()
            groups.append(stored(replace(taken, start=moved[firsts], count=run_lengths(firsts, len(moved)))))
    return groups
