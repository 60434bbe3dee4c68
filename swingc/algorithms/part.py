"""One part of the vector on its way through the dimensions.

A block's number has a digit for each stage: the share that it falls in. What a rank holds, or
sends, is then a product of one set of digits for each stage that has begun.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from swingc.algorithms.blueprint import Part, Stage
from swingc.algorithms.pattern import Moves
from swingc.algorithms.sets import Sets
from swingc.algorithms.timeline import in_turn
from swingc.arrays import Ints
from swingc.ir.step import Step, Traffic


@dataclass(frozen=True)
class Turn:
    """Steps of one stage that run in a row, and how far each stage has got by then."""

    stage: Stage
    first: int
    length: int
    done: dict[Stage, int]


class Flow:
    def __init__(self, part: Part, number: int) -> None:
        self.number = number
        self.turns: list[Turn] = []
        done: dict[Stage, int] = {}
        for stage, length in in_turn([[turn for stage in lane for turn in _turns(stage)] for lane in part]):
            self.turns.append(Turn(stage, done.get(stage, 0), length, dict(done)))
            done[stage] = done.get(stage, 0) + length
        self._stages = [stage for stage in done if not stage.pattern.exchange]
        self.blocks = math.prod(stage.pattern.radix for stage in self._stages)

    @cached_property
    def _digits(self) -> list[Stage]:
        """The stages from the most significant digit down, in the order that makes the fewest ranges."""
        regular = [stage for stage in self._stages if stage.pattern.steps == 1 or stage.pattern.steady]
        irregular = [stage for stage in self._stages if stage not in regular]
        if not irregular:
            return self._stages
        orders = [self._stages, regular + irregular, regular + irregular[::-1]]
        return min(orders, key=lambda order: sum(self._range_count(turn, order) for turn in self.turns))

    def _weights(self) -> dict[Stage, int]:
        weights, weight = {}, self.blocks
        for stage in self._digits:
            weight //= stage.pattern.radix
            weights[stage] = weight
        return weights

    def block_of(self, ranks: int) -> Ints:
        """The block that each position ends with."""
        block = np.zeros(ranks, np.int64)
        for stage, weight in self._weights().items():
            block += stage.pattern.share[stage.place] * weight
        return block

    def traffic(self, turn: Turn) -> Traffic:
        moves = turn.stage.pattern.moves(turn.first)
        src, dst, move = _messages(turn.stage, moves)
        size = np.full(len(src), self.blocks)
        for stage, sets, which in _factors(turn, moves, self._stages, src, move):
            size //= stage.pattern.radix
            if not sets.all_single:
                size *= sets.sizes[which]
        sent = size > 0
        return Traffic(src[sent], dst[sent], size[sent])

    def range_count(self, turn: Turn) -> int:
        return self._range_count(turn, self._digits)

    def _range_count(self, turn: Turn, digits: list[Stage]) -> int:
        moves = turn.stage.pattern.moves(turn.first)
        src, _, move = _messages(turn.stage, moves)
        count, unfixed = np.ones(len(src), np.int64), 1
        begun = {stage: (sets, which) for stage, sets, which in _factors(turn, moves, digits, src, move)}
        leading = _leading(digits, turn)
        for stage in leading:
            if stage not in begun:
                unfixed *= stage.pattern.radix
            elif not (sets := begun[stage][0]).all_single:
                count *= (sets.runs if stage is leading[-1] else sets.sizes)[begun[stage][1]]
        return int(count.sum()) * unfixed

    def step(self, turn: Turn, index: int) -> Step:
        moves = turn.stage.pattern.moves(turn.first + index)
        src, dst, move = _messages(turn.stage, moves)
        begun = {stage: (sets, which) for stage, sets, which in _factors(turn, moves, self._digits, src, move)}
        weights, leading = self._weights(), _leading(self._digits, turn)
        start = np.full(len(src), self.number * self.blocks)
        # Digits with one value go first, while there is still one row a message.
        varied = []
        for stage in leading:
            if stage in begun and begun[stage][0].all_single:
                start += begun[stage][0].low[begun[stage][1]] * weights[stage]
            else:
                varied.append(stage)
        message = np.arange(len(src))
        length: Ints | int = 1
        for stage in varied:
            if stage not in begun:
                row, digit = np.divmod(np.arange(len(message) * stage.pattern.radix), stage.pattern.radix)
            elif stage is leading[-1]:
                row, digit, length = begun[stage][0].runs_of(begun[stage][1][message])
            else:
                row, digit = begun[stage][0].members_of(begun[stage][1][message])
            message, start = message[row], start[row] + digit * weights[stage]
        count = np.full(len(start), weights[leading[-1]] if leading else self.blocks) * length
        part = np.full(len(start), self.number, np.int16)
        turns = moves.turn.astype(np.int16)[move][message]
        return Step("reduce", src[message], dst[message], start, count, part, turns)


def _turns(stage: Stage) -> list[tuple[Stage, int]]:
    steps = stage.pattern.steps
    return [(stage, steps)] if stage.pattern.steady else [(stage, 1)] * steps


def _messages(stage: Stage, moves: Moves) -> tuple[Ints, Ints, Ints]:
    """The moves on every ring: sender, receiver, and which move it is."""
    move = np.tile(np.arange(len(moves.src)), len(stage.rings))
    return stage.rings[:, moves.src].ravel(), stage.rings[:, moves.dst].ravel(), move


def _leading(digits: list[Stage], turn: Turn) -> list[Stage]:
    """The digits down to the last that has begun. All values of the rest make one range."""
    begun = [index for index, stage in enumerate(digits) if stage is turn.stage or stage in turn.done]
    return digits[: begun[-1] + 1] if begun else []


def _factors(
    turn: Turn, moves: Moves, stages: list[Stage], src: Ints, move: Ints
) -> Iterator[tuple[Stage, Sets, Ints]]:
    """For each stage that has begun: its sets of digits, and which of them each message uses."""
    for stage in stages:
        if stage is turn.stage:
            yield stage, moves.shares, move
        elif stage in turn.done:
            yield stage, stage.pattern.held(turn.done[stage]), stage.place[src]
