"""Lists the recipes for one side, each with what its steps cost on one line of the network."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from swingc import limits
from swingc.algorithms.blueprint import Task, courses
from swingc.algorithms.fold import folding
from swingc.algorithms.pattern import round_alike
from swingc.algorithms.recipe import FOLD, Recipe, Word, patterns_of
from swingc.arrays import Ints, distinct
from swingc.topology.networks import fabric

_MOST_RADIX = 8
_LONGEST_PARTIAL_RING = 64


class PricedPhase(NamedTuple):
    """One phase of a plain and a mirrored part. `load` and `keeps` are shares of what a part then holds."""

    length: int
    hops: int
    load: float
    messages: int
    keeps: float
    exchange: bool


@dataclass(frozen=True, eq=False)
class PricedRecipe:
    """A recipe, or the start of one."""

    words: Recipe = ()
    phases: tuple[PricedPhase, ...] = ()
    peers: int = 0
    rounds_alike: bool = True

    def then(self, more: "PricedRecipe") -> "PricedRecipe":
        alike = self.rounds_alike and more.rounds_alike
        return PricedRecipe(self.words + more.words, self.phases + more.phases, self.peers + more.peers, alike)


class SideRecipes:
    def __init__(self, side: int, task: Task, topology: str) -> None:
        self._side, self._task = side, task
        self._mirrored = any(course.mirror for course in courses(task))
        self._line = fabric(topology, [side], ports=2)
        self._most_words = 4 if side <= 256 else 3
        self._priced: dict[tuple[bytes, int, Word], tuple[PricedRecipe, Ints] | None] = {}

    def recipes(self, any_rounding: bool = True) -> list[PricedRecipe]:
        found = self._completions(PricedRecipe(), np.arange(self._side)[None])
        return [recipe for recipe in found if recipe.rounds_alike or any_rounding]

    def _completions(self, start: PricedRecipe, rings: Ints) -> Iterator[PricedRecipe]:
        size, geometry = rings.shape[1], rings[0].tobytes()
        if size == 1:
            yield start
            return
        last = len(start.words) - (FOLD in start.words) == self._most_words - 1
        for word in self._words(start.words, size):
            if last and word.factor != size and word != FOLD:
                continue
            key = (geometry, len(rings), word)
            if key not in self._priced:
                self._priced[key] = self._price(word, rings)
            if priced := self._priced[key]:
                yield from self._completions(start.then(priced[0]), priced[1])

    def _words(self, before: Recipe, size: int) -> Iterator[Word]:
        collective = self._task.collective
        divisors = [factor for factor in range(2, min(size, _LONGEST_PARTIAL_RING + 1)) if size % factor == 0]
        small = [factor for factor in (*divisors, size) if factor <= _MOST_RADIX]
        regular = size <= limits.IRREGULAR_SIDE // 4
        words = [Word("swing", 2**power) for power in range(1, size.bit_length()) if 2**power < size]
        words += [Word("swing", size)] * (regular or not folding(size))
        words += [Word("trivance", 3**power) for power in range(2, 10) if 3**power < size]
        words += [Word("trivance", size)] * (regular and size > _MOST_RADIX)
        words += [Word("direct", factor) for factor in small if factor > 2 or (size > 2 and size % 4)]
        exchanging = bool(before) and before[-1].exchange
        if before and before[-1].kind == "swing":
            # Two Swing words in a row are one, unless exchanges begin between them.
            again = [word._replace(exchange=True) for word in words if word.kind == "swing" and not exchanging]
            words = [word for word in words if word.kind != "swing"]
        else:
            again = []
        if not exchanging:
            yield from words
            yield from [Word("ring", factor) for factor in (*divisors, size) if factor > 2 and not before]
            yield from [FOLD] * (bool(folding(size)) and not collective.sliced and not collective.rooted)
        if not collective.sliced and (exchanging or not before or not collective.rooted):
            yield from again
            yield from (word._replace(exchange=True) for word in words)
            yield from (Word("group", factor, True) for factor in small if factor < size)

    def _price(self, word: Word, rings: Ints) -> tuple[PricedRecipe, Ints] | None:
        patterns = patterns_of(word, rings.shape[1])
        if patterns is None:
            return None
        phases, pairs = [], []
        for pattern in patterns:
            held = float(pattern.radix)
            for step in range(1 if pattern.steady else pattern.steps):
                moves, length = pattern.moves(step), pattern.steps if pattern.steady else 1
                src, dst = rings[:, moves.src].ravel(), rings[:, moves.dst].ravel()
                size = np.tile(moves.shares.sizes / held, len(rings))
                if self._mirrored:
                    src, dst = (np.append(end, -end % self._side) for end in (src, dst))
                    size = np.tile(size, 2)
                loads, left = self._line.route(src, dst, size), float(pattern.held(step + length).sizes.max())
                messages = int(np.bincount(src).max())
                phases.append(
                    PricedPhase(length, loads.hops, float(loads.load.max()), messages, left / held, pattern.exchange)
                )
                pairs.append(src * self._side + dst)
                held = left
            rings = pattern.rings_left(rings)
        peers = int(np.bincount(distinct(np.concatenate(pairs)) // self._side).max())
        return PricedRecipe((word,), tuple(phases), peers, round_alike(patterns)), rings
