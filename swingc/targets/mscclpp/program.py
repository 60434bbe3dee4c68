"""A plan: the file's own fields, as columns. No index in it is resolved, and none is known to be valid."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from swingc.arrays import Bools, Ints
from swingc.ir.collective import ALLGATHER, ALLREDUCE, ALLTOALL, REDUCE_SCATTER, Collective
from swingc.targets.mscclpp import executor

ABSENT = -1
VERSION_KEY, VERSION = "swingc_plan_version", 1  # the loader ignores keys that it does not know
COLLECTIVES = {each.nccl_name.lower(): each for each in (ALLREDUCE, REDUCE_SCATTER, ALLGATHER, ALLTOALL)}


class Name(IntEnum):
    nop = 0
    barrier = 1
    signal = 2
    wait = 3
    rlxsignal = 4
    rlxwait = 5
    flush = 6
    sem_release = 7
    sem_acquire = 8
    put = 9
    pws = 10
    pwsf = 11
    get = 12
    copy = 13
    re = 14
    res = 15
    rre = 16
    rres = 17
    ppkt = 18
    rppkt = 19
    cpkt = 20
    upkt = 21
    repkt = 22
    respkt = 23
    recpkt = 24
    recspkt = 25
    pipeline = 26
    glres = 27
    gstore = 28
    gstorepkt = 29


class ChannelType(IntEnum):
    none = 0
    memory = 1
    port = 2
    switch = 3


class Buffer(IntEnum):
    i = 0
    o = 1
    s = 2


@dataclass(frozen=True, kw_only=True)
class Header:
    name: str
    collective: str
    protocol: str
    inplace: bool
    reuse_resources: bool = False
    use_double_scratch_buffer: bool = False
    buffer_alignment: int = executor.ALIGNMENT
    num_threads_per_block: int = executor.THREADS
    min_message_size: int = 0
    max_message_size: int = executor.NO_MAXIMUM


@dataclass(frozen=True)
class Lists:
    """A list of numbers for each row of another table, end to end. `holder` is that row, ascending."""

    holder: Ints
    value: Ints


@dataclass(frozen=True)
class TypedLists:
    """The same, with a list for each channel type."""

    holder: Ints
    type: Ints
    value: Ints


@dataclass(frozen=True)
class RemoteBuffers:
    """Buffers of `owner` that `rank` may reach. Sorted by rank."""

    rank: Ints
    owner: Ints
    buffer: Ints
    access: Ints  # a bit for each ChannelType


@dataclass(frozen=True)
class Ops:
    """Sorted by block, and in running order within each."""

    block: Ints
    name: Ints
    channel_type: Ints
    tb_id: Ints  # it works on this one of tbg_size equal shares of each range
    tbg_size: Ints
    barrier_id: Ints
    num_threadblocks: Ints


@dataclass(frozen=True)
class Ranges:
    """The entries of src_buff and dst_buff. Sorted by op, with its sources first."""

    op: Ints
    is_destination: Bools
    buffer: Ints  # ABSENT in a remote range
    buffer_id: Ints  # ABSENT in a local range
    index: Ints
    size: Ints


@dataclass(frozen=True, kw_only=True)
class Plan:
    header: Header
    sizes: Ints  # in chunks, by Buffer and rank
    channels: TypedLists  # each rank's peers
    remote_buffers: RemoteBuffers
    semaphores: Lists  # each rank's initial values
    block_rank: Ints  # ascending
    block_channels: TypedLists  # indices into the rank's channels of that type
    block_buffers: TypedLists  # indices into all the rank's remote buffers
    ops: Ops
    op_channels: Lists  # indices into the block's channels of the op's type
    op_semaphores: Lists
    ranges: Ranges

    @property
    def ranks(self) -> int:
        return int(self.sizes.shape[1])

    @property
    def chunks(self) -> int:
        """In the whole vector, which is the larger of input and output."""
        return int(self.sizes[: Buffer.s].max(initial=0))

    @property
    def declared(self) -> Collective | None:
        return COLLECTIVES.get(self.header.collective)

    @property
    def call_unit(self) -> int:
        """The executor throws unless the vector's bytes are a multiple of this."""
        return max(1, self.header.buffer_alignment * self.chunks)

    @property
    def call_sizes(self) -> int:
        """How many different sizes it serves."""
        smallest, largest = max(1, self.header.min_message_size), self.header.max_message_size
        return max(0, largest // self.call_unit - (smallest - 1) // self.call_unit)

    @property
    def scratch_width(self) -> int:
        """How many chunks of memory stand for one of scratch_chunks. Half of a packet is its flag."""
        return 2 if self.header.protocol == "LL" else 1

    @property
    def most_blocks(self) -> int:
        return int(np.bincount(self.block_rank).max(initial=0))

    @property
    def most_ops(self) -> int:
        return int(np.bincount(self.ops.block).max(initial=0))

    @property
    def most_channels(self) -> int:
        return int(np.bincount(self.channels.holder).max(initial=0))

    def block_place(self, block: int) -> tuple[int, int]:
        """Its rank, and its id there."""
        rank = int(self.block_rank[block])
        return rank, int(block - self.block_rank.searchsorted(rank))

    def place(self, op: int) -> tuple[int, int, int]:
        block = self.ops.block[op]
        return *self.block_place(block), int(op - self.ops.block.searchsorted(block))

    def describe(self, op: int) -> str:
        return "rank {} block {} op {}".format(*self.place(op)) + f" ({Name(self.ops.name[op]).name})"
