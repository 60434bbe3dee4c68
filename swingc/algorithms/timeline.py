"""When each part runs which step: dimensions alternate, and all parts change phase together."""

from collections.abc import Iterator, Sequence
from itertools import pairwise, zip_longest
from typing import TypeVar

T = TypeVar("T")


def round_robin(queues: Sequence[Sequence[T]]) -> list[T]:
    """One item from each queue, round after round, passing over queues that have run out."""
    return [item for items in zip_longest(*queues) for item in items if item is not None]


def overlaps(lengths: Sequence[int]) -> Iterator[tuple[int, int, list[int]]]:
    """For phases that start together: each span [first, end) of steps, and the phases still running in it."""
    for first, end in pairwise(sorted({0, *lengths})):
        yield first, end, [index for index, length in enumerate(lengths) if length >= end]
