"""A whole schedule, and a rank's view of it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np

from swingc import limits
from swingc.arrays import Ints
from swingc.errors import InputError
from swingc.ir.collective import COLLECTIVES, Collective
from swingc.ir.step import Step, Stretch
from swingc.progress import track
from swingc.words import shape_text


@dataclass(frozen=True)
class Operation:
    """One thing that a rank does. All of a step's sends read before its receives write."""

    step: int
    kind: Literal["send", "recv", "reduce"]
    peer: int
    chunks: range
    part: int
    turn: int


@dataclass(frozen=True, eq=False, repr=False)
class Schedule:
    """Every rank holds one vector of `chunks` chunks, and steps move ranges of them between ranks.

    Chunks are numbered so that messages are few ranges; `layout[c]` is chunk c's place in the
    caller's vector. `positions[r]` is rank r's row-major place on the torus.
    """

    algorithm: str
    collective: str
    dims: tuple[int, ...]
    root: int
    chunks: int
    parts: int
    layout: Ints
    positions: Ints
    stretches: tuple[Stretch, ...]

    @property
    def ranks(self) -> int:
        return math.prod(self.dims)

    @property
    def steps(self) -> int:
        return sum(stretch.length for stretch in self.stretches)

    def operations(self, rank: int) -> Iterator[Operation]:
        """What one rank sends, receives and reduces, in order."""
        if not 0 <= rank < self.ranks:
            raise InputError(f"rank {rank} is out of range: the ranks are 0 to {self.ranks - 1}")
        for number, step in enumerate(each_step(self)):
            arrivals = np.flatnonzero(step.dst == rank)
            arrivals = arrivals[np.argsort(step.turn[arrivals], kind="stable")]
            arrival: Literal["recv", "reduce"] = "recv" if step.op == "copy" else "reduce"
            for row in (*np.flatnonzero(step.src == rank), *arrivals):
                sends = step.src[row] == rank
                yield Operation(
                    number,
                    "send" if sends else arrival,
                    int(step.dst[row] if sends else step.src[row]),
                    range(step.start[row], step.start[row] + step.count[row]),
                    int(step.part[row]),
                    int(step.turn[row]),
                )

    def __eq__(self, other: object) -> bool:
        plain = ("algorithm", "collective", "dims", "root", "chunks", "parts", "steps")
        return (
            isinstance(other, Schedule)
            and all(getattr(self, name) == getattr(other, name) for name in plain)
            and np.array_equal(self.layout, other.layout)
            and np.array_equal(self.positions, other.positions)
            and all(a == b for a, b in zip(each_step(self), each_step(other), strict=True))
        )

    def __repr__(self) -> str:
        return f"<Schedule: {title(self)}, {self.steps} steps>"


def title(schedule: Schedule) -> str:
    return f"{schedule.algorithm} {schedule.collective} on {shape_text(schedule.dims)}"


def goal(schedule: Schedule) -> Collective:
    return COLLECTIVES[schedule.collective]


def owners(schedule: Schedule) -> Ints:
    """For each chunk, the rank in whose slice of the vector it lies."""
    return np.asarray(schedule.layout * schedule.ranks // schedule.chunks)


def each_step(schedule: Schedule, label: str | None = None) -> Iterator[Step]:
    steps = (stretch.step(index) for stretch in schedule.stretches for index in range(stretch.length))
    return track(steps, label, schedule.steps) if label else steps


def range_count(schedule: Schedule) -> int:
    return sum(stretch.length * stretch.ranges() for stretch in schedule.stretches)


def check_size(schedule: Schedule, most: int = limits.RANGES, purpose: str = "a schedule") -> None:
    """Refuses, before any step is made, a schedule whose steps are too many to walk."""
    widest = max((stretch.ranges() for stretch in schedule.stretches), default=0)
    for need, limit, where in ((range_count(schedule), most, purpose), (widest, limits.RANGES_IN_A_STEP, "one step")):
        if need > limit:
            raise InputError(
                f"{title(schedule)} moves {need:,} chunk ranges, and the limit for {where} is {limit:,}. "
                "swing-lat needs the fewest, and so do sides that are powers of two."
            )


def chunks_sent(schedule: Schedule) -> Ints:
    """How many chunks each rank sends in all."""
    sent = np.zeros(schedule.ranks, np.int64)
    for stretch in schedule.stretches:
        traffic = stretch.traffic()
        sent += stretch.length * np.bincount(traffic.src, traffic.size, schedule.ranks).astype(np.int64)
    return sent
