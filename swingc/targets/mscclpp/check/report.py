"""Findings about rows of a plan: the first is spelled out, and the rest are counted."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from swingc.arrays import Bools, Ints
from swingc.errors import InputError
from swingc.findings import Finding, Kind
from swingc.targets.mscclpp.program import Plan

Why = str | Callable[[int], str]


def about(
    plan: Plan, kind: Kind, ops: Sequence[int], message: str, repeats: int = 0, chunk: int | None = None
) -> Finding:
    places = tuple(plan.place(op) for op in ops)
    rank, _, step = places[0]
    return Finding(kind=kind, message=message, rank=rank, step=step, chunk=chunk, repeats=repeats, places=places)


def _first(broken: Bools, why: Why, holder: Ints | None) -> Iterator[tuple[int, str, int]]:
    rows = np.flatnonzero(broken)
    if len(rows):
        row = int(rows[0])
        yield row if holder is None else int(holder[row]), why if isinstance(why, str) else why(row), len(rows) - 1


def in_ops(plan: Plan, kind: Kind, broken: Bools, why: Why, op: Ints | None = None) -> Iterator[Finding]:
    """`broken` is over the ops, or over rows that each belong to `op`. The next two work alike."""
    for first, text, repeats in _first(broken, why, op):
        yield about(plan, kind, [first], f"{plan.describe(first)} {text}", repeats)


def in_blocks(plan: Plan, kind: Kind, broken: Bools, why: Why, block: Ints | None = None) -> Iterator[Finding]:
    for first, text, repeats in _first(broken, why, block):
        rank, number = plan.block_place(first)
        yield Finding(kind=kind, message=f"rank {rank} block {number} {text}", rank=rank, repeats=repeats)


def in_ranks(kind: Kind, broken: Bools, why: Why, rank: Ints | None = None) -> Iterator[Finding]:
    for first, text, repeats in _first(broken, why, rank):
        yield Finding(kind=kind, message=f"rank {first} {text}", rank=first, repeats=repeats)


def within_limit(need: float, limit: int, what: str) -> None:
    if need > limit:
        raise InputError(f"the plan has more than {limit:,} {what}, which is the limit for checking")
