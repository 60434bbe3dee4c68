"""Re-cutting a schedule into a power-of-two number of chunks, which power-of-two buffers divide."""

from dataclasses import replace
from functools import partial

import numpy as np

from swingc.ir.schedule import Schedule, check_size
from swingc.ir.step import Step, StepGroup, derived

_CUTS = 8  # new chunks for each old one, whose sizes then differ by an eighth at most
_ENOUGH_CHUNKS = 1024  # more would turn away float32 calls of 4 KiB


def _power_of_two_from(number: int) -> int:
    return 1 << (number - 1).bit_length()


def with_power_of_two_chunks(schedule: Schedule) -> Schedule:
    """Old chunk b becomes the new chunks from floor(b * new / old), so any range is within one of even."""
    old_chunks = schedule.chunks
    if old_chunks == _power_of_two_from(old_chunks):
        return schedule
    check_size(schedule)
    chunks = _power_of_two_from(max(old_chunks, min(old_chunks * _CUTS, _ENOUGH_CHUNKS)))

    def recut(group: StepGroup, index: int) -> Step:
        step = group.step(index)
        start = step.start * chunks // old_chunks
        return replace(step, start=start, count=(step.start + step.count) * chunks // old_chunks - start)

    groups = tuple(
        derived(partial(recut, group, index), group.ranges)
        for group in schedule.groups
        for index in range(group.length)
    )
    return replace(schedule, chunks=chunks, layout=np.arange(chunks), groups=groups)
