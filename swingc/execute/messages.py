"""Turns one step of a schedule into the messages and writes of the ranks in this process.

Both ends of a pair derive the same messages in the same order from the step alone, so they match with no tags,
and none is empty. Data that cannot travel straight from or into a rank's vector passes through a staging buffer.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from swingc.arrays import Bools, Ints
from swingc.ir.step import Step

_LONG = 1 << 14  # elements from which a range is its own message, because packing it would cost more


class Send(NamedTuple):
    src: int
    dst: int
    where: slice
    staged: bool  # whether `where` is in the staging buffer or in the rank's vector


class Pack(NamedTuple):
    rank: int
    pieces: list[slice]  # of its vector
    where: slice  # in the staging buffer


class Receive(NamedTuple):
    src: int
    where: slice
    staged: bool


class Effect(Enum):
    COPY = auto()  # vector[target] = staging[source]
    ADD_AFTER = auto()  # vector[target] = vector[target] + staging[source]
    ADD_BEFORE = auto()  # vector[target] = staging[source] + vector[target]
    ADD_STAGED = auto()  # staging[target] = staging[target] + staging[source]


class Write(NamedTuple):
    effect: Effect
    target: slice
    source: slice


@dataclass
class Arrivals:
    """One rank's. Ranks in one process take theirs one after another, so they share their staging."""

    rank: int
    receives: list[Receive] = field(default_factory=list)
    writes: list[Write] = field(default_factory=list)


@dataclass
class LocalStep:
    packs: list[Pack] = field(default_factory=list)
    sends: list[Send] = field(default_factory=list)
    arrivals: list[Arrivals] = field(default_factory=list)
    staging: int = 0  # the elements that it needs


class _Range(NamedTuple):
    low: int
    high: int
    turn: int
    conflicts: bool  # its rank both sends and overwrites some of these elements in this step


def local_step(step: Step, bounds: Ints, here: Sequence[int]) -> LocalStep:
    """`bounds` has each chunk's first element, and `here` is either one rank or all.

    A step's sends read what was there before it. One rank lets its sends finish before it writes, so it stages
    an arrival that conflicts. Several ranks write before the later ones have read, so they stage the send.
    """
    step = step.rows(bounds[step.start + step.count] > bounds[step.start])
    sent, received = step.rows(np.isin(step.src, here)), step.rows(np.isin(step.dst, here))
    leaving, arriving = (rank * len(bounds) + rows.start for rank, rows in ((sent.src, sent), (received.dst, received)))
    if len(here) > 1:
        conflicts = _overlap(leaving, sent.count, arriving, received.count), np.zeros(len(received), bool)
    else:
        conflicts = np.zeros(len(sent), bool), _overlap(arriving, received.count, leaving, sent.count)
    local = LocalStep()
    _add_sends(local, _messages(sent, bounds, conflicts[0]))
    by_rank = defaultdict(list)
    for src, dst, ranges in _messages(received, bounds, conflicts[1]):
        by_rank[dst].append((src, ranges))
    packed = local.staging
    for rank, messages in by_rank.items():
        arrivals, end = _arrivals(rank, messages, step.op == "copy", packed)
        local.arrivals.append(arrivals)
        local.staging = max(local.staging, end)
    return local


def _overlap(starts: Ints, counts: Ints, other_starts: Ints, other_counts: Ints) -> Bools:
    """Whether each range meets any of the others: more of them begin before its end than end by its start."""
    begun = np.searchsorted(np.sort(other_starts), starts + counts)
    return np.asarray(begun > np.searchsorted(np.sort(other_starts + other_counts), starts, "right"))


def _messages(step: Step, bounds: Ints, conflicts: Bools) -> Iterator[tuple[int, int, list[_Range]]]:
    """A message for each long stretch of neighbouring ranges, and then one for all that is left of the pair."""
    columns = step.src, step.dst, bounds[step.start], bounds[step.start + step.count], step.turn, conflicts
    pairs: dict[tuple[int, int], list[list[_Range]]] = defaultdict(list)
    for src, dst, low, high, turn, conflict in np.stack(columns, axis=1)[np.lexsort(columns[4::-1])].tolist():
        stretches = pairs[src, dst]
        if not stretches or stretches[-1][-1].high != low:
            stretches.append([])
        elif stretches[-1][-1].turn == turn:
            before = stretches[-1].pop()
            low, conflict = before.low, conflict or before.conflicts
        stretches[-1].append(_Range(low, high, turn, bool(conflict)))
    for (src, dst), stretches in pairs.items():
        short = []
        for ranges in stretches:
            if ranges[-1].high - ranges[0].low >= _LONG:
                yield src, dst, ranges
            else:
                short += ranges
        if short:
            yield src, dst, short


def _as_it_lies(ranges: list[_Range]) -> slice | None:
    """The message's place in the vector, if it needs no staging."""
    if any(each.conflicts for each in ranges) or any(a.high != b.low for a, b in pairwise(ranges)):
        return None
    return slice(ranges[0].low, ranges[-1].high)


def _add_sends(local: LocalStep, messages: Iterator[tuple[int, int, list[_Range]]]) -> None:
    packed: dict[object, slice] = {}  # what a rank sends to several peers is packed once
    for src, dst, ranges in messages:
        if where := _as_it_lies(ranges):
            local.sends.append(Send(src, dst, where, staged=False))
            continue
        if (key := (src, *((each.low, each.high) for each in ranges))) not in packed:
            start = local.staging
            local.staging += sum(each.high - each.low for each in ranges)
            packed[key] = slice(start, local.staging)
            local.packs.append(Pack(src, [slice(each.low, each.high) for each in ranges], packed[key]))
        local.sends.append(Send(src, dst, packed[key], staged=True))


def _arrivals(rank: int, messages: list[tuple[int, list[_Range]]], copies: bool, end: int) -> tuple[Arrivals, int]:
    """Staging is free from `end` on. Also returns where its use ends."""
    arrivals, operands = Arrivals(rank), []
    for src, ranges in messages:
        if copies and (where := _as_it_lies(ranges)):
            arrivals.receives.append(Receive(src, where, staged=False))
            continue
        start = end
        for low, high, turn, _ in ranges:
            operands.append((turn, slice(low, high), slice(end, end + high - low)))
            end += high - low
        arrivals.receives.append(Receive(src, slice(start, end), staged=True))
    operands.sort(key=lambda operand: operand[0])
    if copies:
        arrivals.writes += [Write(Effect.COPY, target, source) for _, target, source in operands]
    else:
        arrivals.writes += _before_own([(target, source) for turn, target, source in operands if turn < 0])
        arrivals.writes += [Write(Effect.ADD_AFTER, target, source) for turn, target, source in operands if turn >= 0]
    return arrivals, end


def _before_own(operands: list[tuple[slice, slice]]) -> Iterator[Write]:
    """Operands whose turn comes first are added to each other, and only then to the rank's own value."""
    cuts = sorted({end for target, _ in operands for end in (target.start, target.stop)})
    number = {cut: index for index, cut in enumerate(cuts)}
    terms: list[list[slice]] = [[] for _ in cuts]  # between each cut and the next, by turn
    for target, source in operands:
        shift = source.start - target.start
        for index in range(number[target.start], number[target.stop]):
            terms[index].append(slice(cuts[index] + shift, cuts[index + 1] + shift))
    for (low, high), staged in zip(pairwise(cuts), terms, strict=False):
        if staged:
            yield from (Write(Effect.ADD_STAGED, staged[0], term) for term in staged[1:])
            yield Write(Effect.ADD_BEFORE, slice(low, high), staged[0])
