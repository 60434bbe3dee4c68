"""The steps of one part of the vector.

A chunk's number has a digit for each stage: the share that it falls in. What a rank holds, or
sends, is then a product of one set of digits for each stage that has begun.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swingc.algorithms.blueprint import Part, Stage
from swingc.algorithms.pattern import Moves
from swingc.algorithms.sets import Sets
from swingc.algorithms.timeline import tier_by_tier
from swingc.arrays import Ints
from swingc.ir.step import Step, Traffic


@dataclass(frozen=True)
class Phase:
    """Steps of one stage that run in a row, and how far each stage has got by then."""

    stage: Stage
    first: int
    length: int
    done: dict[Stage, int]


class PartSchedule:
    """The reduce-scatter of one part, as phases whose steps are made on demand."""

    def __init__(self, part: Part, tiers: Sequence[int], number: int, weight_before: int) -> None:
        """Its chunks come after those of parts that together weigh `weight_before`."""
        self.number, self.weight = number, part.weight
        self.phases: list[Phase] = []
        done: dict[Stage, int] = {}
        queues = [[phase for stage in stages for phase in _phases(stage)] for stages in part.sides]
        timeline = tier_by_tier(queues, tiers, lambda phase: phase[0].pattern.exchange)
        for stage, length in sorted(timeline, key=lambda phase: phase[0].pattern.tree):
            self.phases.append(Phase(stage, done.get(stage, 0), length, dict(done)))
            done[stage] = done.get(stage, 0) + length
        self._stages = [stage for stage in done if not stage.pattern.exchange]
        shares = math.prod(stage.pattern.radix for stage in self._stages)
        self.chunks, self._first_chunk = shares * part.weight, shares * weight_before

    @cached_property
    def _digits(self) -> list[Stage]:
        """The stages from the most significant digit down, in the order that makes the fewest ranges."""
        regular = [stage for stage in self._stages if stage.pattern.steps == 1 or stage.pattern.steady]
        irregular = [stage for stage in self._stages if stage not in regular]
        if not irregular:
            return self._stages
        orders = [self._stages, regular + irregular, regular + irregular[::-1]]
        return min(orders, key=lambda order: sum(self._range_count(phase, order) for phase in self.phases))

    def _strides(self) -> dict[Stage, int]:
        strides, stride = {}, self.chunks
        for stage in self._digits:
            stride //= stage.pattern.radix
            strides[stage] = stride
        return strides

    def owners(self, ranks: int) -> Ints:
        """The position that ends with each chunk."""
        chunk = np.zeros(ranks, np.int64)
        for stage, stride in self._strides().items():
            chunk += stage.pattern.share[stage.place] * stride
        return np.repeat(np.argsort(chunk), self.weight)

    def traffic(self, phase: Phase) -> Traffic:
        moves = phase.stage.pattern.moves(phase.first)
        src, dst, move = _messages(phase.stage, moves)
        size = np.full(len(src), self.chunks)
        for stage, sets, which in _factors(phase, moves, self._stages, src, move):
            size //= stage.pattern.radix
            if not sets.all_single:
                size *= sets.sizes[which]
        sent = size > 0
        return Traffic(src[sent], dst[sent], size[sent])

    def range_count(self, phase: Phase) -> int:
        return self._range_count(phase, self._digits)

    def _range_count(self, phase: Phase, digits: list[Stage]) -> int:
        moves = phase.stage.pattern.moves(phase.first)
        src, _, move = _messages(phase.stage, moves)
        count, unfixed = np.ones(len(src), np.int64), 1
        begun = {stage: (sets, which) for stage, sets, which in _factors(phase, moves, digits, src, move)}
        leading = _leading(digits, phase)
        for stage in leading:
            if stage not in begun:
                unfixed *= stage.pattern.radix
            elif not (sets := begun[stage][0]).all_single:
                count *= (sets.ranges if stage is leading[-1] else sets.sizes)[begun[stage][1]]
        return int(count.sum()) * unfixed

    def step(self, phase: Phase, index: int) -> Step:
        """Spells out each message's product of digit sets as chunk ranges.

        Invariant: row i belongs to `message[i]`, and `start[i]` is the sum of the digits fixed so far
        times their strides. Each digit with several values multiplies the rows. With radices 2, 3, 2,
        the sets {1} and {0, 2}, and the last digit not begun, the rows are chunks [6, 8) and [10, 12).
        """
        moves = phase.stage.pattern.moves(phase.first + index)
        src, dst, move = _messages(phase.stage, moves)
        begun = {stage: (sets, which) for stage, sets, which in _factors(phase, moves, self._digits, src, move)}
        strides, leading = self._strides(), _leading(self._digits, phase)
        start = np.full(len(src), self._first_chunk)
        # Digits with one value go first, while there is still one row a message.
        varied = []
        for stage in leading:
            if stage in begun and begun[stage][0].all_single:
                start += begun[stage][0].low[begun[stage][1]] * strides[stage]
            else:
                varied.append(stage)
        message = np.arange(len(src))
        length: Ints | int = 1
        for stage in varied:
            if stage not in begun:
                row, digit = np.divmod(np.arange(len(message) * stage.pattern.radix), stage.pattern.radix)
            elif stage is leading[-1]:
                row, digit, length = begun[stage][0].ranges_of(begun[stage][1][message])
            else:
                row, digit = begun[stage][0].members_of(begun[stage][1][message])
            message, start = message[row], start[row] + digit * strides[stage]
        count = np.full(len(start), strides[leading[-1]] if leading else self.chunks) * length
        part = np.full(len(start), self.number, np.int16)
        turn = moves.turn.astype(np.int16)[move][message]
        return Step("reduce", src[message], dst[message], start, count, part, turn)


def _phases(stage: Stage) -> list[tuple[Stage, int]]:
    steps = stage.pattern.steps
    return [(stage, steps)] if stage.pattern.steady else [(stage, 1)] * steps


def _messages(stage: Stage, moves: Moves) -> tuple[Ints, Ints, Ints]:
    """The moves on every ring: sender, receiver, and which move it is."""
    move = np.tile(np.arange(len(moves.src)), len(stage.rings))
    return stage.rings[:, moves.src].ravel(), stage.rings[:, moves.dst].ravel(), move


def _leading(digits: list[Stage], phase: Phase) -> list[Stage]:
    """The digits down to the last that has begun. All values of the rest make one range."""
    begun = [index for index, stage in enumerate(digits) if stage is phase.stage or stage in phase.done]
    return digits[: begun[-1] + 1] if begun else []


def _factors(
    phase: Phase, moves: Moves, stages: list[Stage], src: Ints, move: Ints
) -> Iterator[tuple[Stage, Sets, Ints]]:
    """For each stage that has begun: its sets of digits, and which of them each message uses."""
    for stage in stages:
        if stage is phase.stage:
            yield stage, moves.shares, move
        elif stage in phase.done:
            yield stage, stage.pattern.held(phase.done[stage]), stage.place[src]
