"""Recursive doubling: at step s place r pairs with r xor 2^s, a dimension at a time in turn."""

from dataclasses import replace
from functools import cache

import numpy as np

from swingc.algorithms.blueprint import Blueprint, NotApplicable, Task, by_side
from swingc.algorithms.direct import grouped
from swingc.algorithms.fold import folding, power_of_two_below
from swingc.algorithms.pattern import Pattern, Trees, as_exchange


def _halvings(side: int) -> list[Pattern]:
    kept = power_of_two_below(side)
    return [grouped(kept >> step, 2) for step in range(kept.bit_length() - 1)]


@cache
def _folded_trees(side: int) -> Pattern:
    """The fold where extra ranks own chunks too: each keeps its own, and is sent the rest of it last."""
    kept = power_of_two_below(side)
    halvings = kept.bit_length() - 1
    trees = Trees.blank(side, halvings + 2)
    trees.grow([[np.arange(kept) ^ 1 << step] for step in range(halvings)])
    trees.when[:kept, :kept] += trees.when[:kept, :kept] < halvings
    extra = np.arange(kept, side)
    for table in (trees.when, trees.to):
        table[:kept, kept:] = table[:kept, : side - kept]
    trees.when[extra - kept, extra], trees.to[extra - kept, extra] = halvings + 1, extra
    trees.when[kept:], trees.to[kept:] = 0, (extra - kept)[:, None]
    trees.when[extra, extra] = trees.steps
    return trees.pattern(np.lexsort([np.arange(side) >> bit & 1 for bit in reversed(range(halvings))]))


def _owning(side: int) -> list[Pattern]:
    return [_folded_trees(side)] if folding(side) else _halvings(side)


def _with_its_ports(task: Task, mirror: bool) -> Task:
    if not mirror and task.ports not in (None, 1):
        raise NotApplicable(f"plain recursive doubling uses one port, not {task.ports}. Use its mirrored- name.")
    return task if mirror else replace(task, ports=1)


def bandwidth_optimal(task: Task, mirror: bool = False) -> Blueprint:
    task = _with_its_ports(task, mirror)
    return by_side(task, _owning if task.collective.sliced else lambda side: [*folding(side), *_halvings(side)])


def latency_optimal(task: Task, mirror: bool = False) -> Blueprint:
    task = _with_its_ports(task, mirror)
    if task.collective.rooted or task.collective.sliced:
        return by_side(task, _owning, tree=task.collective.rooted)
    return by_side(task, lambda side: [*folding(side), *map(as_exchange, _halvings(side))])
