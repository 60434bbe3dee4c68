"""Gives each transfer a channel, and so each operation a thread block."""

from dataclasses import dataclass

import numpy as np

from swingc.arrays import Ints, changes, distinct, offsets, places_in_runs
from swingc.targets.msccl.lower.operations import Operations
from swingc.targets.msccl.lower.transfers import Transfers
from swingc.targets.msccl.program import Type
from swingc.targets.msccl.runtimes import MAX_PEERS_ON_A_CHANNEL, MAX_RANKS

RECEIVING, SENDING, LOCAL = range(3)
_CHANNEL_SPAN = 1 << 16


@dataclass(frozen=True)
class Assignment:
    """`block` has a row for each operation; the other columns have one for each block, by rank."""

    block: Ints
    rank: Ints
    role: Ints
    peer: Ints
    channel: Ints


def assign(transfers: Transfers, operations: Operations, weights: Ints, capacity: int) -> Assignment:
    """`weights` is how many steps each transfer needs at its costlier end; a block holds `capacity`."""
    channel = _spread(transfers, _channels(transfers, weights, capacity))
    transfer, sends = operations.transfer, operations.type == Type.s
    role = np.where(sends, SENDING, np.where(operations.type == Type.cpy, LOCAL, RECEIVING))
    peer = np.where(sends, transfers.dst[transfer], transfers.src[transfer])
    key = ((operations.rank * 3 + role) * MAX_RANKS + peer) * _CHANNEL_SPAN + channel[transfer]
    _, first, block = np.unique(key, return_index=True, return_inverse=True)
    channel = channel[transfer[first]] * (role[first] != LOCAL)
    return Assignment(block, operations.rank[first], role[first], peer[first], channel)


def _channels(transfers: Transfers, weights: Ints, capacity: int) -> Ints:
    """Between two ranks, each channel_class gets a channel, and another whenever its blocks are full."""
    pair = transfers.src * MAX_RANKS + transfers.dst
    order = np.argsort(pair * _CHANNEL_SPAN + transfers.channel_class, kind="stable")
    pair, channel_class, weights = pair[order], transfers.channel_class[order], weights[order]
    begins = changes(pair, channel_class)
    firsts, connection = np.flatnonzero(begins), np.cumsum(begins) - 1
    before = offsets(weights)
    before -= before[firsts][connection]
    fits = np.add.reduceat(weights, firsts) <= capacity
    # The last transfer to start in a block may be the heaviest, so leave room for it.
    room = np.maximum(1, capacity + 1 - np.maximum.reduceat(weights, firsts))
    fresh = changes(connection, np.where(fits[connection], 0, before // room[connection]))
    channel = np.empty(len(order), np.int64)
    channel[order] = places_in_runs(changes(pair[fresh]))[np.cumsum(fresh) - 1]
    return channel


def _spread(transfers: Transfers, channel: Ints) -> Ints:
    """Moves pairs of ranks to further channels until no rank has too many peers on one."""
    src, dst, width = transfers.src, transfers.dst, int(channel.max(initial=0)) + 1
    connections = distinct(((src * MAX_RANKS + dst) * width + channel)[src != dst])
    (sender, receiver), own = np.divmod(connections // width, MAX_RANKS), connections % width
    for bands in range(1, MAX_RANKS):
        moved = own + (sender + receiver) % bands * width
        crowds = (np.bincount(end * bands * width + moved).max(initial=0) for end in (sender, receiver))
        if max(crowds) <= MAX_PEERS_ON_A_CHANNEL:
            break
    return np.asarray(channel + (src + dst) % bands * width)
