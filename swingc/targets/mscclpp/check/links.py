"""Follows each index of a plan, from an op through its block's list to its rank's."""

import numpy as np

from swingc.arrays import Ints, changes, places_in_runs
from swingc.targets.mscclpp.program import ABSENT, ChannelType, Name, Plan, TypedLists


def picked(column: Ints, rows: Ints) -> Ints:
    """ABSENT where the row is."""
    return np.asarray(np.append(column, ABSENT)[rows])


def nth_of_its_key(keys: Ints) -> Ints:
    """How many earlier rows have the same key."""
    order, nth = np.argsort(keys, kind="stable"), np.empty(len(keys), np.int64)
    nth[order] = places_in_runs(changes(keys[order]))
    return nth


def nth_row(keys: Ints, key: Ints, nth: Ints) -> Ints:
    """Of the rows that have each `key`: the `nth`, or ABSENT."""
    order = np.argsort(keys, kind="stable")
    at = keys[order].searchsorted(key) + nth
    return picked(order, np.where((nth >= 0) & (at < keys[order].searchsorted(key, "right")), at, ABSENT))


def list_key(holder: Ints, channel_type: Ints) -> Ints:
    return np.asarray(holder * len(ChannelType) + channel_type)


def _entry(lists: TypedLists, holder: Ints, channel_type: Ints, index: Ints) -> Ints:
    return nth_row(list_key(lists.holder, lists.type), list_key(holder, channel_type), index)


class Links:
    """Each is a row of the rank's channels, remote buffers or semaphores; or ABSENT, if there is no such entry."""

    def __init__(self, plan: Plan) -> None:
        ops, rank = plan.ops, plan.block_rank
        listed = plan.block_channels
        self.block_channel = _entry(plan.channels, rank[listed.holder], listed.type, listed.value)
        op = plan.op_channels.holder
        channel_type = np.where(ops.name[op] == Name.flush, ChannelType.port, ops.channel_type[op])
        self.channel = picked(self.block_channel, _entry(listed, ops.block[op], channel_type, plan.op_channels.value))

        listed = plan.block_buffers
        self.block_buffer = nth_row(plan.remote_buffers.rank, rank[listed.holder], listed.value)
        op = plan.ranges.op
        self.buffer = picked(
            self.block_buffer, _entry(listed, ops.block[op], ops.channel_type[op], plan.ranges.buffer_id)
        )

        used = plan.op_semaphores
        self.semaphore = nth_row(plan.semaphores.holder, rank[ops.block[used.holder]], used.value)
