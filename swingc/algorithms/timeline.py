"""When each part runs which step: sides alternate, and all parts change phase together."""

from collections.abc import Callable, Iterator, Sequence
from itertools import accumulate, pairwise, zip_longest
from typing import TypeVar

T = TypeVar("T")


def round_robin(queues: Sequence[Sequence[T]]) -> list[T]:
    """One item from each queue, round after round, passing over queues that have run out."""
    return [item for items in zip_longest(*queues) for item in items if item is not None]


def tier_by_tier(queues: Sequence[Sequence[T]], tiers: Sequence[int], late: Callable[[T], bool]) -> list[T]:
    """Round robin within each tier of so many queues. With several tiers, the `late` items wait for all others."""
    if len(tiers) < 2:
        return round_robin(queues)
    ends = pairwise([0, *accumulate(tiers)])
    return sorted((item for first, end in ends for item in round_robin(queues[first:end])), key=late)


def overlaps(lengths: Sequence[int]) -> Iterator[tuple[int, int, list[int]]]:
    """For phases that start together: each span [first, end) of steps, and the phases still running in it."""
    for first, end in pairwise(sorted({0, *lengths})):
        yield first, end, [index for index, length in enumerate(lengths) if length >= end]
