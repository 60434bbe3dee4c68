"""A list of sets of small integers, each held as ranges."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, offsets, run_lengths, spans


@dataclass(frozen=True)
class Sets:
    """Set i is made of the next `ranges[i]` ranges; range j is [low[j], low[j] + length[j])."""

    ranges: Ints
    low: Ints
    length: Ints

    @classmethod
    def singletons(cls, values: Ints) -> Self:
        ones = np.ones(len(values), np.int64)
        return cls(ones, values, ones)

    @classmethod
    def zero_where(cls, present: Bools) -> Self:
        """{0} where `present`, else the empty set."""
        count = int(present.sum())
        return cls(present.astype(np.int64), np.zeros(count, np.int64), np.ones(count, np.int64))

    @classmethod
    def from_members(cls, owner: Ints, value: Ints, count: int) -> Self:
        """From (set, member) pairs in ascending order."""
        firsts = np.flatnonzero(changes(owner, value - np.arange(len(value))))
        return cls(np.bincount(owner[firsts], minlength=count), value[firsts], run_lengths(firsts, len(value)))

    @cached_property
    def _owner(self) -> Ints:
        return np.repeat(np.arange(len(self.ranges)), self.ranges)

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self._owner, self.length, len(self.ranges)).astype(np.int64)

    @cached_property
    def all_single(self) -> bool:
        return bool((self.sizes == 1).all())

    def contain(self, value: int) -> Bools:
        found = np.zeros(len(self.ranges), bool)
        found[self._owner[(self.low <= value) & (value < self.low + self.length)]] = True
        return found

    def ranges_of(self, which: Ints) -> tuple[Ints, Ints, Ints]:
        """Every range of the sets `which`: its index into `which`, its low end and its length."""
        row, index = expand(offsets(self.ranges)[which], self.ranges[which])
        return row, self.low[index], self.length[index]

    def members_of(self, which: Ints) -> tuple[Ints, Ints]:
        row, member = expand(offsets(self.sizes)[which], self.sizes[which])
        return row, spans(self.low, self.length)[member]
