"""When each part runs which step: dimensions take turns, and all parts change turn together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import TypeVar

T = TypeVar("T")


def in_turn(lanes: Sequence[Sequence[T]]) -> list[T]:
    """One item from each lane in turn, passing over lanes that have run out."""
    return [item for items in zip_longest(*lanes) for item in items if item is not None]


def overlaps(lengths: Sequence[int]) -> Iterator[tuple[int, int, list[int]]]:
    """For turns that start together: each span [first, end) of steps, and the turns still running in it."""
    for first, end in pairwise(sorted({0, *lengths})):
        yield first, end, [index for index, length in enumerate(lengths) if length >= end]
