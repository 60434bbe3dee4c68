"""Pipelined broadcast: chunks stream down spanning trees that share no directed link. Reduce runs it backwards.

The tree of axis a runs from the root along a, and from there along a + 1, a + 2... in turn. It leaves out the
ranks that are level with the root on a; each of those is a leaf, fed by its neighbour along a. So at each rank
the trees of different axes arrive along different axes.

On a torus an axis has two such trees, one that always goes forwards and one that always goes backwards.
They carry the same chunks, the second from the last chunk down, and a rank takes from each until the two
streams meet. Where one tree is deep the other is shallow, so the pair is as quick as a tree of half the depth.
"""

from dataclasses import dataclass, fields, replace
from functools import partial
from itertools import groupby, pairwise

import numpy as np

from swingc import limits
from swingc.algorithms.blueprint import NotApplicable, Task, courses
from swingc.algorithms.draft import Draft, backwards
from swingc.arrays import Bools, Ints, distinct
from swingc.ir.step import Step, StepGroup, Traffic
from swingc.topology.grid import coordinate, stride

_MOST_DEFAULT_ROUNDS = 64


@dataclass(frozen=True)
class _Edges:
    """In broadcast steps [first, end), each edge carries a chunk down: `chunk`, then `chunk + way`, and so on."""

    parent: Ints
    child: Ints
    turn: Ints  # no two children of a rank have the same
    first: Ints
    end: Ints
    chunk: Ints
    way: Ints
    part: Ints


def trees(task: Task) -> int:
    """A mesh's corner has one link for each side, so there can be no more trees than that."""
    return task.ports or (max(1, len(task.sides)) if task.mesh else task.most_parts)


def least_depth(task: Task) -> int:
    """N rounds take at least N - 1 steps more than this."""
    paired = trees(task) > len(task.sides)
    return (sum(task.sides) + 1) // 2 if paired else sum(side // 2 for side in task.sides)


def pipeline(task: Task, rounds: int | None = None) -> Draft:
    """By default there are four rounds for each step that it takes to fill the trees, or the next power of two."""
    rounds = rounds or min(_MOST_DEFAULT_ROUNDS, 1 << (4 * least_depth(task) - 1).bit_length())
    parts = trees(task)
    if task.mesh and parts > max(1, len(task.sides)):
        raise NotApplicable(f"pipeline+mesh uses at most the {len(task.sides)} ports of a corner, not {parts}")
    if rounds + sum(task.sides) > limits.STEPS:
        raise NotApplicable(f"pipeline-{rounds} is past the limit of {limits.STEPS:,} steps. Use fewer rounds.")
    if not task.sides:
        return Draft(1, 1, [])
    each: list[_Edges] = []
    for axes, alike in groupby(courses(task, parts), key=lambda course: course.axes):
        ways = [-1 if course.mirror else 1 for course in alike] if parts > len(task.sides) else [0]
        each += _sharing_chunks([_tree(task, axes, way) for way in ways], len(each), rounds)
    edges = _Edges(*(np.concatenate([getattr(one, field.name) for one in each]) for field in fields(_Edges)))
    up = _reduce(edges)
    return Draft(parts * rounds, parts, up if task.collective.reduces else backwards(up))


def _tree(task: Task, axes: list[int], way: int) -> _Edges:
    """A tree that goes forwards (1), backwards (-1) or the shorter way (0), as yet without chunks."""
    child = np.delete(np.arange(task.ranks), task.root)
    parent, turn, depth = (np.zeros_like(child) for _ in range(3))
    leaf = np.zeros(len(child), bool)
    for axis in axes:
        side, along = task.sides[axis], coordinate(task.sides, axis, child)
        ahead: Ints = along - task.root // stride(task.sides, axis) % side
        if not task.mesh:
            ahead = way * (way * ahead % side) if way else (ahead + side // 2) % side - side // 2
        depth += np.abs(ahead)
        move, chosen = -np.sign(ahead), (ahead != 0) & ~leaf
        if axis == axes[0]:
            leaf = ahead == 0
            move, chosen = np.where(leaf, way or np.where(along, -1, 1), move), np.ones_like(leaf)
        parent[chosen] = (child + ((along + move) % side - along) * stride(task.sides, axis))[chosen]
        turn[chosen] = 1 + 2 * axis + (move[chosen] > 0)
    first, zero = depth - 1 + 2 * leaf, np.zeros_like(child)
    return _Edges(parent, child, turn, first, first, zero, zero, zero)


def _sharing_chunks(pair: list[_Edges], part: int, rounds: int) -> list[_Edges]:
    """Gives a tree, or two, their chunks. A rank takes each from the tree that can bring it sooner."""
    chunks, lowest, zero = rounds * len(pair), rounds * part, np.zeros_like(pair[0].child)
    rising = zero + chunks if len(pair) == 1 else np.clip((chunks + 1 + pair[1].first - pair[0].first) // 2, 0, chunks)
    streams = [(rising, lowest, 1), (chunks - rising, lowest + chunks - 1, -1)]
    return [
        replace(tree, end=tree.first + taken, chunk=zero + chunk, way=zero + way, part=zero + part + index)
        for index, (tree, (taken, chunk, way)) in enumerate(zip(pair, streams, strict=False))
    ]


def _reduce(edges: _Edges) -> list[StepGroup]:
    """The broadcast's steps from last to first. A group lasts while the same edges are busy."""

    def busy(time: int) -> Bools:
        return (edges.first <= time) & (time < edges.end)

    def step(last: int, index: int) -> Step:
        rows = np.flatnonzero(busy(last))
        chunk = edges.chunk[rows] + edges.way[rows] * (last - index - edges.first[rows])
        part, turn = edges.part[rows].astype(np.int16), edges.turn[rows].astype(np.int16)
        return Step("reduce", edges.child[rows], edges.parent[rows], chunk, np.ones_like(chunk), part, turn)

    def traffic(last: int) -> Traffic:
        rows = np.flatnonzero(busy(last))
        return Traffic(edges.child[rows], edges.parent[rows], np.ones_like(rows))

    def ranges(last: int) -> int:
        return int(np.count_nonzero(busy(last)))

    used = edges.first < edges.end
    times = distinct(np.concatenate([edges.first[used], edges.end[used]])).tolist()
    return [
        StepGroup(end - first, partial(step, end - 1), partial(traffic, end - 1), partial(ranges, end - 1))
        for first, end in reversed(list(pairwise(times)))
    ]
