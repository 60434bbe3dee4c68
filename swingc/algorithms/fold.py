"""Folding a ring onto the power of two below it: the extra ranks hand in all that they hold."""

from functools import cache

import numpy as np

from swingc.algorithms.pattern import Moves, Pattern
from swingc.algorithms.sets import Sets


def power_of_two_below(size: int) -> int:
    return 1 << size.bit_length() - 1


@cache
def folding(size: int) -> tuple[Pattern, ...]:
    """The fold, or nothing where the size is a power of two."""
    kept = power_of_two_below(size)
    if kept == size:
        return ()
    extra, places = np.arange(kept, size), np.arange(size)
    moves = Moves(extra, extra - kept, np.ones_like(extra), Sets.singletons(np.zeros_like(extra)))
    held = Sets.zero_where(places < kept)
    return (Pattern(1, np.zeros_like(places), places[None, :kept], 1, lambda _: moves, lambda _: held),)
