"""Turns a blueprint into the schedule of any collective.

Every collective comes from the blueprint's reduce-scatter. Allgather is that run backwards, and
allreduce is one after the other. A scatter is its paths from the root, and a gather those backwards.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache, partial

import numpy as np

from swingc import limits
from swingc.algorithms.blueprint import Part, Stage, Task
from swingc.algorithms.part import PartSchedule, Phase
from swingc.algorithms.pattern import toward
from swingc.algorithms.table import find
from swingc.algorithms.timeline import overlaps
from swingc.arrays import Ints, changes, run_lengths
from swingc.ir.schedule import Schedule, check_size, each_step
from swingc.ir.step import Step, StepGroup, Traffic, join, stored


def build(name: str, task: Task, root: int = 0, positions: Ints | None = None) -> Schedule:
    """`positions[r]` is where rank r sits on the torus; by default that is r."""
    blueprint = find(name)(task)
    collective, ranks = task.collective, task.ranks
    positions = np.arange(ranks) if positions is None else positions
    rank_at = np.argsort(positions)
    blueprints = [_toward(part, positions[root]) for part in blueprint.parts] if blueprint.tree else blueprint.parts
    parts = [PartSchedule(part, number) for number, part in enumerate(blueprints)]
    chunks = len(parts) * parts[0].chunks
    layout = np.arange(chunks)
    if collective.sliced:
        for part in parts:
            layout[part.number * ranks + part.chunk_of(ranks)] = rank_at * len(parts) + part.number

    def scheduled(groups: list[StepGroup]) -> Schedule:
        named_root = root if collective.rooted else 0
        return Schedule(
            name, collective.name, task.dims, named_root, chunks, len(parts), layout, positions, tuple(groups)
        )

    down = _step_groups(parts, [part.phases for part in parts], rank_at)
    if blueprint.tree:
        # One root's tree may have no use for a step of the pattern.
        down = [group for group in down if group.ranges()]
    returning = [[phase for phase in part.phases if not phase.stage.pattern.exchange] for part in parts]
    exchanges = len(returning[0]) < len(parts[0].phases)
    up = _backwards(_step_groups(parts, returning, rank_at) if exchanges else down)
    if collective.shares_a_sum:
        return scheduled(down + up)
    if not collective.reduces and (blueprint.tree or not collective.rooted):
        return scheduled(up)
    if not collective.reduces:
        return scheduled(_scatter(scheduled(down)) + up)
    if collective.rooted and not blueprint.tree:
        return scheduled(down + _backwards(_scatter(scheduled(down))))
    return scheduled(down)


def _toward(part: Part, root: int) -> Part:
    return [
        [Stage(toward(stage.pattern, stage.place[root]), stage.rings, stage.ranks) for stage in stages]
        for stages in part
    ]


def _step_groups(parts: Sequence[PartSchedule], phases: Sequence[Sequence[Phase]], rank_at: Ints) -> list[StepGroup]:
    def step(running: list[tuple[PartSchedule, Phase]], first: int, index: int) -> Step:
        joined = join("reduce", [part.step(phase, first + index) for part, phase in running])
        return replace(joined, src=rank_at[joined.src], dst=rank_at[joined.dst])

    def traffic(running: list[tuple[PartSchedule, Phase]]) -> Traffic:
        each = [part.traffic(phase) for part, phase in running]
        src, dst, size = (np.concatenate([getattr(one, name) for one in each]) for name in ("src", "dst", "size"))
        return Traffic(rank_at[src], rank_at[dst], size)

    def ranges(running: list[tuple[PartSchedule, Phase]]) -> int:
        return sum(part.range_count(phase) for part, phase in running)

    groups = []
    for together in zip(*phases, strict=True):
        for first, end, busy in overlaps([phase.length for phase in together]):
            running = [(parts[index], together[index]) for index in busy]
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
