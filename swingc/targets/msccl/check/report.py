"""Findings about rows of a program: the first is spelled out, and the rest are counted."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from swingc.arrays import Bools
from swingc.findings import Finding, Kind
from swingc.targets.msccl.program import Program

Why = str | Callable[[int], str]


def about(
    program: Program, kind: Kind, rows: Sequence[int], message: str, repeats: int = 0, chunk: int | None = None
) -> Finding:
    """A finding that involves these rows of the step table."""
    places = tuple(program.place(row) for row in rows)
    line = int(program.steps.line[rows[0]]) or None
    rank, _, step = places[0]
    return Finding(
        kind=kind, message=message, rank=rank, step=step, chunk=chunk, line=line, repeats=repeats, places=places
    )


def cited(program: Program, row: int) -> str:
    line = program.steps.line[row]
    return program.describe(row) + (f" on line {line}" if line else "")


def _first(broken: Bools, why: Why) -> Iterator[tuple[int, str, int]]:
    rows = np.flatnonzero(broken)
    if len(rows):
        yield int(rows[0]), why if isinstance(why, str) else why(int(rows[0])), len(rows) - 1


def in_steps(program: Program, kind: Kind, broken: Bools, why: Why) -> Iterator[Finding]:
    for row, text, repeats in _first(broken, why):
        yield about(program, kind, [row], f"{program.describe(row)} {text}", repeats)


def in_blocks(program: Program, kind: Kind, broken: Bools, why: Why) -> Iterator[Finding]:
    blocks = program.blocks
    for row, text, repeats in _first(broken, why):
        rank, line = int(blocks.rank[row]), int(blocks.line[row]) or None
        yield Finding(
            kind=kind, message=f"gpu {rank} tb {blocks.id[row]} {text}", rank=rank, line=line, repeats=repeats
        )


def in_gpus(program: Program, broken: Bools, why: Why) -> Iterator[Finding]:
    for row, text, repeats in _first(broken, why):
        rank, line = int(program.gpus.id[row]), int(program.gpus.line[row]) or None
        yield Finding(kind="load", message=f"gpu {rank} {text}", rank=rank, line=line, repeats=repeats)


def in_header(program: Program, broken: object, message: str) -> Iterator[Finding]:
    if broken:
        yield Finding(kind="load", message=message, line=program.line or None)
