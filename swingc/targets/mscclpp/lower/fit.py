"""Refusals for what the executor or swingc cannot hold: the need and the limit. The job finds a way out."""

from dataclasses import dataclass

import numpy as np

from swingc.arrays import distinct
from swingc.errors import FitError
from swingc.ir.collective import Collective
from swingc.ir.schedule import Schedule, chunks_sent, range_count, title
from swingc.targets.mscclpp import executor, limits
from swingc.targets.mscclpp.program import ABSENT, COLLECTIVES, Plan

_OTHER_FORMATS = "write MSCCL XML (--runtime azure -o FILE.xml) or the schedule (-o FILE.json)"


def check_collective(collective: Collective) -> None:
    if collective not in COLLECTIVES.values():
        raise FitError(f"an MSCCL++ plan has no root, so it cannot be a {collective.name}. Instead, {_OTHER_FORMATS}.")


@dataclass(frozen=True)
class Fit:
    schedule: Schedule
    instances: int

    def require(self, need: int, limit: int, what: str) -> None:
        if need > limit:
            raise FitError(
                f"{title(self.schedule)} does not fit {executor.RUNTIME}: it needs {need:,} {what}, "
                f"and the limit is {limit:,}."
            )

    def before_lowering(self) -> None:
        """Lower bounds, so that what is far too large is refused at once."""
        schedule = self.schedule
        self.cells(2 * schedule.ranks * schedule.chunks * self.instances, "or more ")
        self.ops(2 * range_count(schedule) // executor.CHANNELS_IN_AN_OP, "or more ")
        self.moved(2 * int(chunks_sent(schedule).sum()) * self.instances, "or more ")

    def cells(self, need: int, qualifier: str = "") -> None:
        self.require(need, limits.CELLS, f"{qualifier}chunks in all ranks' buffers")

    def moved(self, need: int, qualifier: str = "") -> None:
        self.require(need, limits.CELLS_MOVED, f"{qualifier}chunks read and written")

    def ops(self, in_an_instance: int, qualifier: str = "") -> None:
        self.require(in_an_instance * self.instances, limits.OPS, f"{qualifier}ops in the file")

    def after_lowering(self, plan: Plan) -> None:
        buffers = int(np.bincount(plan.remote_buffers.rank).max(initial=0))
        self.require(plan.most_blocks, executor.MOST_RESIDENT_BLOCKS, "thread blocks on one rank")
        self.require(plan.most_channels, executor.PORT_CHANNELS, "port channels on one rank")
        self.require(buffers, executor.REMOTE_PORT_BUFFERS, "peers to send to")
        self.require(len(plan.ops.name), limits.OPS, "ops in the file")
        self.cells(int(plan.sizes.sum()))
        self.moved(int(plan.ranges.size.sum()))
        self.require(_most_bytes(plan), limits.BYTES, "bytes in the file")
        self.require(_most_values(plan), limits.JSON_VALUES, "JSON values in the file")


def _most_bytes(plan: Plan) -> int:
    """No less than the file's length, and close to it."""
    ranges, on_channels = plan.ranges, int((plan.ops.channel_type > 0).sum())
    digits = sum(int((column >= 10**power).sum()) for column in (ranges.index, ranges.size) for power in range(1, 10))
    sides = int(np.count_nonzero(np.diff(2 * ranges.op + ranges.is_destination, prepend=ABSENT)))
    lists = len(plan.channels.value) + len(plan.block_channels.value) + len(plan.block_buffers.value)
    heads = 250 * (1 + plan.ranks + len(plan.block_rank)) + 60 * len(plan.remote_buffers.rank) + 6 * lists
    ops = 19 * len(plan.ops.name) + 39 * on_channels + 3 * len(plan.op_channels.value)
    return heads + ops + 13 * sides + 32 * len(ranges.op) + 4 * int((ranges.buffer == ABSENT).sum()) + digits


def _most_values(plan: Plan) -> int:
    """No less than the reader's count, which is of commas and opening brackets."""
    lists = len(plan.channels.value) + len(plan.block_channels.value) + len(plan.block_buffers.value)
    heads = 30 * (1 + plan.ranks + len(plan.block_rank)) + 5 * len(plan.remote_buffers.rank) + lists
    on_channels, with_ranges = np.count_nonzero(plan.ops.channel_type), len(distinct(plan.ranges.op))
    ops = 2 * (len(plan.ops.name) + on_channels + with_ranges) + len(plan.op_channels.value)
    return int(heads + ops + 4 * len(plan.ranges.op))
