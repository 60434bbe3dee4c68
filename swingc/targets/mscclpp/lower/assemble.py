"""Runs the stages of lowering, and numbers the blocks, channels and buffers as the file does."""

import numpy as np

from swingc.arrays import Bools, Ints, changes, offsets, places_in_runs
from swingc.ir.schedule import Schedule, collective_of, each_step
from swingc.targets.mscclpp.lower.addresses import Additions, Scratch, Transfers, joined
from swingc.targets.mscclpp.lower.blocks import HANDOVER_OPS, block_starts
from swingc.targets.mscclpp.lower.copies import copies
from swingc.targets.mscclpp.lower.fit import Fit, check_collective
from swingc.targets.mscclpp.lower.instances import with_instances
from swingc.targets.mscclpp.lower.sequence import Sequence, sequence
from swingc.targets.mscclpp.lower.strands import Strands
from swingc.targets.mscclpp.program import (
    ABSENT,
    Buffer,
    ChannelType,
    Header,
    Lists,
    Name,
    Ops,
    Plan,
    Ranges,
    RemoteBuffers,
    TypedLists,
)
from swingc.words import shape_text


def lower(schedule: Schedule, in_place: bool, instances: int) -> Plan:
    collective, fit = collective_of(schedule), Fit(schedule, instances)
    check_collective(collective)
    fit.before_lowering()
    scratch, strands = Scratch(schedule), Strands(schedule)
    for number, step in enumerate(each_step(schedule, "lowering")):
        if len(step):
            scratch.place(number, step)
            strands.note(step)
    strand = strands.of_chunks(in_place)
    copied_in, copied_out = (copies(schedule, scratch, strand, at, in_place, instances) for at in ("start", "end"))
    transfers, additions = joined(Transfers, scratch.transfers), joined(Additions, scratch.additions)
    fit.ops(len(copied_in.rank) + len(copied_out.rank) + len(additions.rank), "or more ")
    one = sequence(transfers, additions, copied_in, copied_out, strand, schedule.ranks)
    fit.ops(len(one.line) + int(one.follows_a_nop.sum()), "or more ")
    count = int(strand.max()) + 1
    vector, share = schedule.chunks, schedule.chunks // schedule.ranks
    ends = [share if sliced else vector for sliced in (collective.input_is_a_slice, collective.output_is_a_slice)]
    header = Header(
        name=f"{schedule.algorithm} {schedule.collective} {shape_text(schedule.dims)}",
        collective=collective.nccl_name.lower(),
        protocol="Simple",
        inplace=in_place,
    )
    sizes = np.array(np.broadcast_arrays(*ends, scratch.used)) * instances
    plan = _numbered(header, sizes, with_instances(one, count, instances, scratch.used), count * instances)
    fit.after_lowering(plan)
    return plan


def _listed(holder: Ints, value: Ints, bound: int) -> tuple[TypedLists, Ints]:
    """Each holder's distinct values, as its list for port channels; and where each given value is in its list."""
    keys, row = np.unique(holder * bound + value, return_inverse=True)
    holders, values = np.divmod(keys, bound)
    return TypedLists(holders, np.full(len(keys), ChannelType.port), values), places_in_runs(changes(holders))[row]


def _numbered(header: Header, sizes: Ints, ops: Sequence, strands: int) -> Plan:
    ranks, operands = sizes.shape[1], ops.operands
    rank, strand = np.divmod(ops.line, strands)
    # Both ends of a channel use it, for the opening signal, and list it by strand. So their k-th channels pair up.
    channels, channel = _listed(rank[ops.user], ops.peer * strands + strand[ops.user], ranks * strands)
    begins = block_starts(ops, rank[ops.user] * ranks * strands + channel)
    block, block_rank = np.cumsum(begins) - 1, rank[begins]
    block_channels, channel_id = _listed(block[ops.user], channel, ranks * strands)
    remote = np.flatnonzero(operands.buffer == ABSENT)
    peers, buffer = _listed(rank[operands.op[remote]], operands.peer[remote], ranks)
    buffer_id = np.full(len(operands.op), ABSENT)
    block_buffers, buffer_id[remote] = _listed(block[operands.op[remote]], buffer, ranks)

    takes_over = begins & ~changes(ops.line)
    row, table, handovers = _with_nops_and_handovers(ops, block, takes_over)
    semaphore = places_in_runs(changes(rank[takes_over]))
    return Plan(
        header=header,
        sizes=sizes,
        channels=TypedLists(channels.holder, channels.type, channels.value // strands),
        remote_buffers=RemoteBuffers(peers.holder, peers.value, np.full_like(peers.value, Buffer.s), 1 << peers.type),
        semaphores=Lists(rank[takes_over], np.zeros_like(semaphore)),
        block_rank=block_rank,
        block_channels=block_channels,
        block_buffers=block_buffers,
        ops=table,
        op_channels=Lists(row[ops.user], channel_id),
        op_semaphores=Lists(handovers, np.repeat(semaphore, 2)),
        ranges=Ranges(
            row[operands.op], operands.is_destination, operands.buffer, buffer_id, operands.index, operands.size
        ),
    )


def _with_nops_and_handovers(ops: Sequence, block: Ints, takes_over: Bools) -> tuple[Ints, Ops, Ints]:
    """Each op's row in the whole table; that table; and the rows of each release and its acquire, in pairs."""
    before = np.where(takes_over, 2 * HANDOVER_OPS, ops.follows_a_nop)
    row = offsets(before + 1) + before
    name, blocks = np.full(row[-1] + 1, Name.nop), np.repeat(block, before + 1)
    name[row] = ops.name
    release, acquire = row[takes_over] - 3, row[takes_over] - 2
    name[release], name[acquire] = Name.sem_release, Name.sem_acquire
    blocks[np.concatenate([release - 1, release])] -= 1
    channel_type, zero = np.full(len(name), ChannelType.none), np.zeros(len(name), np.int64)
    channel_type[row[ops.user]] = ChannelType.port
    return row, Ops(blocks, name, channel_type, zero, zero + 1, zero, zero), np.stack([release, acquire], 1).ravel()
