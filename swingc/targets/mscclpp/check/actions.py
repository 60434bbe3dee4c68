"""Breaks ops into what one thread, or a whole block, does at a time.

A channel is a counter in each direction, and a semaphore is one counter. Thread k of a block, its
lane k, alone serves the k-th channel or semaphore of an op. All threads share a move. Only a join
orders one thread after another.
"""

from enum import IntEnum

import numpy as np

from swingc.arrays import Bools, Ints, changes, places_in_runs
from swingc.targets.mscclpp import limits
from swingc.targets.mscclpp.check.forms import SIGNALS, WAITS
from swingc.targets.mscclpp.check.links import Links, list_key, nth_of_its_key, nth_row, picked
from swingc.targets.mscclpp.check.moves import Moves
from swingc.targets.mscclpp.check.report import within_limit
from swingc.targets.mscclpp.program import ABSENT, ChannelType, Name, Plan


class Does(IntEnum):
    """In the order that they have within one op."""

    move = 0
    join = 1
    leave = 2  # a barrier, whose join is the action before
    queue = 3
    post = 4
    flush = 5
    take = 6


def channel_counters(plan: Plan) -> Ints:
    """For each channel, the counter that it raises and the one that it waits for.

    The first is the channel's own row. A rank's k-th channel to a peer pairs with the peer's k-th back;
    where that is missing, the counter lies past all those rows, and nothing raises it.
    """
    channels, row = plan.channels, np.arange(len(plan.channels.holder))
    there = list_key(channels.holder * plan.ranks + channels.value, channels.type)
    back = nth_row(there, list_key(channels.value * plan.ranks + channels.holder, channels.type), nth_of_its_key(there))
    return np.array([row, np.where(back == ABSENT, len(row) + row, back)])


class Actions:
    """Sorted by block, in running order. A block begins and ends with a join, whose op is ABSENT."""

    def __init__(self, moves: Moves, links: Links) -> None:
        plan = moves.plan
        self.plan, self.moves = plan, moves
        ops, forms = plan.ops, moves.memory.forms
        self.raised, self.awaited = channel_counters(plan)
        self.first_semaphore = 2 * len(self.raised)
        self.initial = np.concatenate([np.zeros(self.first_semaphore, np.int64), plan.semaphores.value])
        parts: list[Ints] = []

        def add(
            does: Does,
            which: Bools,
            op: Ints,
            lane: Ints | int = 0,
            counter: Ints | int = ABSENT,
            move: Ints | int = ABSENT,
        ) -> None:
            columns = np.broadcast_arrays(op, does, lane, counter, move)
            parts.append(np.array([column[which] for column in columns], np.int64))

        every_move, every_op = np.arange(len(moves.op)), np.arange(len(ops.name))
        channel = picked(links.channel, nth_row(plan.op_channels.holder, moves.op, moves.lane))
        add(Does.move, ~moves.queued, moves.op, move=every_move)
        add(Does.queue, moves.queued, moves.op, moves.lane, channel, every_move)
        add(
            Does.join, np.isin(ops.name, (Name.nop, Name.barrier)) | (forms.queues & (ops.name == Name.rppkt)), every_op
        )
        add(Does.leave, (ops.name == Name.barrier) & (ops.num_threadblocks != 1), every_op)
        op = plan.op_channels.holder
        for does, names, counter in (
            (Does.post, (*SIGNALS, Name.pws, Name.pwsf), links.channel),
            (Does.flush, (Name.flush, Name.pwsf), links.channel),
            (Does.take, WAITS, picked(self.awaited, links.channel)),
        ):
            add(does, forms.served & np.isin(ops.name[op], names), op, forms.lane, counter)
        op = plan.op_semaphores.holder
        for does, name in ((Does.post, Name.sem_release), (Does.take, Name.sem_acquire)):
            add(does, ops.name[op] == name, op, places_in_runs(changes(op)), self.first_semaphore + links.semaphore)

        inner = np.concatenate(parts, axis=1)
        blocks = np.arange(len(plan.block_rank))
        within_limit(inner.shape[1] + 2 * len(blocks), limits.ACTIONS, "actions")
        inner = inner[:, np.argsort(inner[0] * len(Does) + inner[1], kind="stable")]
        block = ops.block[inner[0]]
        table = np.tile([[ABSENT], [Does.join], [0], [ABSENT], [ABSENT]], len(block) + 2 * len(blocks))
        table[:, np.arange(len(block)) + 2 * block + 1] = inner
        self.op, self.does, self.lane, self.counter, self.move = table
        self.block = np.repeat(blocks, np.bincount(block, minlength=len(blocks)) + 2)
        self.rank = plan.block_rank[self.block]
        self.first = np.flatnonzero(changes(self.block))  # of each block
        self.last = np.append(self.first, len(self))[1:] - 1
        self.of_move = np.empty(len(moves.op), np.int64)
        self.of_move[self.move[self.move != ABSENT]] = np.flatnonzero(self.move != ABSENT)
        relaxed = np.isin(ops.name, (Name.rlxsignal, Name.rlxwait)) & (ops.channel_type == ChannelType.memory)
        self.relaxed: Bools = picked(relaxed, self.op) > 0

    def __len__(self) -> int:
        return len(self.op)

    def that(self, does: Does) -> Ints:
        return np.flatnonzero(self.does == does)

    def counter_text(self, action: int) -> str:
        """What a post or a take uses."""
        plan, counter = self.plan, int(self.counter[action])
        if counter >= self.first_semaphore:
            row = counter - self.first_semaphore
            return f"semaphore {row - plan.semaphores.holder.searchsorted(self.rank[action])}"
        row = int((self.awaited == counter).argmax()) if self.does[action] == Does.take else counter
        return f"its {ChannelType(plan.channels.type[row]).name} channel to rank {plan.channels.value[row]}"
