"""Each rank's share of the transfers, and which of its operations must come before which."""

from dataclasses import dataclass

import numpy as np

from swingc.arrays import Bools, Ints, changes, distinct, expand, offsets
from swingc.parallel import meanwhile
from swingc.targets.msccl.lower.buffers import BUFFER_SPAN, NO_ADDRESS
from swingc.targets.msccl.lower.transfers import Transfers
from swingc.targets.msccl.program import READS_SRC, WRITES_DST, Buffer, Type

_RANK_SPAN = len(Buffer) * BUFFER_SPAN


@dataclass(frozen=True)
class Operations:
    """Sorted by rank, then in the order of their transfers."""

    rank: Ints
    transfer: Ints
    type: Ints
    src: Ints
    dst: Ints
    count: Ints

    @property
    def sending(self) -> Bools:
        return np.asarray(self.type == Type.s)

    def rows(self, which: slice) -> "Operations":
        return Operations(*(column[which] for column in vars(self).values()))


def operations_of(transfers: Transfers, has_rrc: bool) -> Operations:
    """Without rrc, a reduction is r and then re: through a landing slot if it adds in place, else directly."""
    t = transfers
    split = (t.type == Type.rrc) & (not has_rrc)
    lands = split & (t.operand == t.target)
    idle = (t.type == Type.cpy) & (t.operand == t.target)
    arrival = np.where(lands, t.landing, t.target)
    # In the order in which one transfer's operations run: which transfers have it, rank, type, src and dst.
    kinds = (
        (t.src != t.dst, t.src, np.full_like(t.type, Type.s), t.sent, t.sent),
        (~idle, t.dst, np.where(split, Type.r, t.type), np.where(split, arrival, t.operand), arrival),
        (split, t.dst, np.full_like(t.type, Type.re), np.where(lands, t.landing, t.operand), t.target),
        (t.added_after != NO_ADDRESS, t.dst, np.full_like(t.type, Type.re), t.added_after, t.target),
    )
    transfer = np.concatenate([np.flatnonzero(present) for present, *_ in kinds])
    rank, kind, src, dst = (np.concatenate([each[column][each[0]] for each in kinds]) for column in range(1, 5))
    order = np.argsort(rank * len(t.src) + transfer, kind="stable")
    return Operations(rank[order], transfer[order], kind[order], src[order], dst[order], t.count[transfer[order]])


def hazards(operations: Operations) -> tuple[Ints, Ints]:
    """Pairs (later, earlier) that touch one address, at least one of them writing. They are sorted."""
    # Ranks share no memory, so two cores can take half of them each.
    middle = int(operations.rank.searchsorted(operations.rank.max(initial=0) // 2 + 1))
    upper = meanwhile(lambda: _hazards(operations.rows(slice(middle, None))))
    lower = _hazards(operations.rows(slice(middle)))
    later, earlier = (np.append(low, high + middle) for low, high in zip(lower, upper.result(), strict=True))
    return later, earlier


def _hazards(ops: Operations) -> tuple[Ints, Ints]:
    """Memory is cut into spans wherever an access begins or ends, and each span lists its accesses in order.

    Order is transitive, so an access is paired only with the last write before it, and a read also with
    the next write. Write 0, read 1, read 2, write 3 gives (1, 0), (2, 0), (3, 0), (3, 1) and (3, 2).
    """
    writes = WRITES_DST[ops.type]
    reads = READS_SRC[ops.type] & ~(writes & (ops.src == ops.dst))
    op, is_write = np.nonzero(np.stack([reads, writes], axis=1))
    low = ops.rank[op] * _RANK_SPAN + np.where(is_write, ops.dst[op], ops.src[op])
    high = low + ops.count[op]
    edges = distinct(np.concatenate([low, high]))
    first = edges.searchsorted(low)
    access, span = expand(first, edges.searchsorted(high) - first)
    order = np.argsort(span, kind="stable")
    access, span = access[order], span[order]
    op, writing, index = op[access], is_write[access] == 1, np.arange(len(span))
    last_write = np.maximum.accumulate(np.where(np.roll(writing, 1), index - 1, -1))
    next_write = np.minimum.accumulate(np.where(writing, index, len(span) - 1)[::-1])[::-1]
    follows = (last_write >= 0) & (span[last_write] == span)
    precedes = ~writing & writing[next_write] & (span[next_write] == span)
    later = np.concatenate([op[follows], op[next_write[precedes]]])
    earlier = np.concatenate([op[last_write[follows]], op[precedes]])
    later, earlier = np.divmod(distinct(later * len(ops.rank) + earlier), max(len(ops.rank), 1))
    return later, earlier


def pack_scratch(operations: Operations, ranks: int) -> tuple[Ints, Ints, Ints]:
    """Closes the gaps in each rank's scratch. Returns new src and dst addresses, and each rank's size."""
    ops, base = operations, Buffer.s * BUFFER_SPAN
    written = np.flatnonzero(WRITES_DST[ops.type] & (ops.dst >= base))
    if not len(written):
        return ops.src, ops.dst, np.zeros(ranks, np.int64)
    low = ops.rank[written] * _RANK_SPAN + ops.dst[written]
    order = np.argsort(low)
    low, reach = low[order], np.maximum.accumulate((low + ops.count[written])[order])
    firsts = np.flatnonzero(np.append(True, low[1:] > reach[:-1]))
    low, length = low[firsts], reach[np.append(firsts[1:], 0) - 1] - low[firsts]
    rank, packed = low // _RANK_SPAN, offsets(length)
    packed -= np.maximum.accumulate(packed * changes(rank))

    def moved(address: Ints) -> Ints:
        key = ops.rank * _RANK_SPAN + address
        island = low.searchsorted(key, "right") - 1
        return np.where(address >= base, base + packed[island] + key - low[island], address)

    return moved(ops.src), moved(ops.dst), np.bincount(rank, length, ranks).astype(np.int64)
