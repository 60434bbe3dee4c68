"""Cuts each line into blocks that the executor can hold. A full block hands on to the next by a semaphore:

..., nop, sem_release | sem_acquire, nop, ...
"""

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, offsets, run_lengths
from swingc.targets.mscclpp.executor import CHANNELS_IN_A_BLOCK, OPS_IN_A_BLOCK
from swingc.targets.mscclpp.lower.sequence import Sequence

HANDOVER_OPS = 2  # at each end


def block_starts(sequence: Sequence, channel: Ints) -> Bools:
    """Whether each op is the first of a block. `channel` numbers the channel of each use."""
    size = len(sequence.line)
    ops_before = np.append(0, np.cumsum(1 + sequence.follows_a_nop))
    uses_before = sequence.user.searchsorted(np.arange(size + 1))
    order = np.argsort(channel, kind="stable")
    last_use = np.empty(len(channel), np.int64)
    last_use[order] = np.where(changes(channel[order]), -1, np.roll(order, 1))

    begins = np.zeros(size, bool)
    start = np.flatnonzero(changes(sequence.line))
    line_end, room = start + run_lengths(start, size), OPS_IN_A_BLOCK
    while len(start):  # each round fills one block of every line that has ops left
        begins[start] = True
        # The handover's own nop serves the first op.
        most = ops_before[start] + sequence.follows_a_nop[start] + room
        end = np.minimum(line_end, ops_before.searchsorted(most, "right") - 1)
        end = np.minimum(end, _first_op_past_the_channels(sequence.user, last_use, uses_before, start, end))
        going = end < line_end
        end = np.minimum(end, ops_before.searchsorted(most - HANDOVER_OPS, "right") - 1)
        start, line_end, room = end[going], line_end[going], OPS_IN_A_BLOCK - HANDOVER_OPS
    return begins


def _first_op_past_the_channels(user: Ints, last_use: Ints, uses_before: Ints, start: Ints, end: Ints) -> Ints:
    """In each span of ops: the first that needs a channel too many, or else the end."""
    first = uses_before[start]
    span, use = expand(first, uses_before[end] - first)
    new = last_use[use] < first[span]
    span, use = span[new], use[new]
    channels = np.bincount(span, minlength=len(start))
    over, cut = channels > CHANNELS_IN_A_BLOCK, end.copy()
    cut[over] = user[use[offsets(channels)[over] + CHANNELS_IN_A_BLOCK]]
    return cut
