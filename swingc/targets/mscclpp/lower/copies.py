"""The copies between the caller's buffers and scratch, which also put the chunks in the schedule's order."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from swingc.arrays import Ints, changes, run_lengths
from swingc.ir.collective import holds
from swingc.ir.schedule import Schedule, collective_of, owners, vector_places
from swingc.targets.mscclpp.lower.addresses import Scratch, range_starts


@dataclass(frozen=True)
class Copies:
    rank: Ints
    chunk: Ints  # the first
    address: Ints
    count: Ints
    place: Ints  # in the caller's buffer, for instance 0
    stride: int  # how much further along it is for each later instance


def copies(
    schedule: Schedule, scratch: Scratch, strand: Ints, at: Literal["start", "end"], in_place: bool, instances: int
) -> Copies:
    """Instances share each slice of the vector, or the whole of it if the collective has no slices."""
    collective = collective_of(schedule)
    holders = collective.starts_on if at == "start" else collective.ends_on
    wanted = holds(holders, np.arange(schedule.ranks)[:, None], owners(schedule), 0).ravel()
    if at == "end" and in_place and not collective.transposes:
        wanted = wanted & scratch.changed
    cell = np.flatnonzero(wanted)
    rank, chunk = np.divmod(cell, schedule.chunks)
    address = chunk if at == "start" else scratch.address[cell]
    place = vector_places(schedule, rank, chunk, at)
    stride = schedule.chunks // schedule.ranks if collective.sliced else schedule.chunks
    if collective.sliced:
        place = place % stride + (0 if holders == "owner" else place // stride * stride * instances)
    firsts = range_starts(changes(rank, strand[chunk]), address, place)
    return Copies(rank[firsts], chunk[firsts], address[firsts], run_lengths(firsts, len(cell)), place[firsts], stride)
