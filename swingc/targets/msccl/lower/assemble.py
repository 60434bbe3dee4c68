"""Runs the passes of lowering, and numbers the blocks and steps that they make."""

import re
from dataclasses import replace

import numpy as np

from swingc.arrays import Ints, changes, offsets, places_in_runs
from swingc.ir.schedule import Schedule, collective_of
from swingc.targets.msccl import runtimes
from swingc.targets.msccl.lower.channels import RECEIVING, SENDING, Assignment, assign
from swingc.targets.msccl.lower.fit import Fit
from swingc.targets.msccl.lower.operations import Operations, hazards, operations_of, pack_scratch
from swingc.targets.msccl.lower.transfers import BUFFER_SPAN, Transfers, place_transfers
from swingc.targets.msccl.lower.waits import needed_waits
from swingc.targets.msccl.program import Blocks, Gpus, Header, Program, Steps, Type
from swingc.targets.msccl.runtimes import Runtime
from swingc.words import shape_text

_NAME_BYTES = 63  # msccl keeps no more, and would not end a longer name


def lower(schedule: Schedule, runtime: Runtime, in_place: bool, instances: int = 1, proto: str = "Simple") -> Program:
    """The program, still without a size window."""
    fit = Fit(schedule, runtime, instances)
    fit.before_lowering()
    transfers = place_transfers(schedule, in_place, instances)
    ends = np.concatenate([transfers.src[transfers.src != transfers.dst], transfers.dst])
    fit.elements(int(np.bincount(ends).max(initial=0)), "or more ")
    operations = operations_of(transfers)
    assignment, later, earlier = _schedule_blocks(transfers, operations, fit)
    src, dst, scratch = pack_scratch(operations, schedule.ranks)
    blocks, steps = _number(replace(operations, src=src, dst=dst), assignment, later, earlier)
    fit.offsets(int(scratch.max()))
    fit.require(int(steps.depid.max(initial=0)) + 1, runtimes.MAX_DEPID + 1, "awaited thread blocks on one rank")
    fit.elements(int(np.bincount(np.concatenate([blocks.rank, blocks.rank[steps.block]])).max()))

    chunks, collective, ranks = schedule.chunks * instances, collective_of(schedule), np.arange(schedule.ranks)
    i_chunks, o_chunks = (
        np.full(len(ranks), chunks // len(ranks) if holders == "owner" else chunks)
        for holders in (collective.starts_on, collective.ends_on)
    )
    rooted = f"_root{schedule.root}" if collective.rooted else ""
    name = f"{schedule.collective}_{shape_text(schedule.dims)}{rooted}_{schedule.algorithm}"
    header = Header(
        name=re.sub(r"[^\w.-]", "_", name, flags=re.ASCII)[:_NAME_BYTES],
        proto=proto,
        nchannels=int(blocks.chan.max()) + 1,
        nchunksperloop=chunks,
        ngpus=len(ranks),
        coll=runtime.spelling(schedule.collective),
        inplace=int(in_place),
        outofplace=int(not in_place),
        minBytes=None,
        maxBytes=None,
    )
    return Program(header, Gpus(ranks, i_chunks, o_chunks, scratch, np.zeros_like(ranks)), blocks, steps)


def _schedule_blocks(transfers: Transfers, operations: Operations, fit: Fit) -> tuple[Assignment, Ints, Ints]:
    """Blocks decide the waits, and waits take room in blocks, so repeat until all fit."""
    capacity, conflicts = fit.runtime.steps_in_a_block, hazards(operations)
    end = 2 * operations.transfer + (operations.type == Type.s)
    lengths, weights = np.ones(len(end), np.int64), np.zeros(len(transfers.src), np.int64)
    while True:
        needed = np.bincount(end, lengths, 2 * len(weights)).astype(np.int64).reshape(-1, 2).max(axis=1)
        fit.resource(int(needed.max(initial=0)), "steps_in_a_block", "steps in one thread block")
        weights = np.maximum(weights, needed)
        assignment = assign(transfers, operations, weights, capacity)
        fit.resource(int(np.bincount(assignment.rank).max(initial=0)), "blocks_on_a_rank", "thread blocks on one rank")
        fit.resource(int(assignment.channel.max(initial=0)) + 1, "channels", "channels")
        later, earlier = needed_waits(operations.rank, assignment, *conflicts)
        lengths = np.maximum(1, np.bincount(later, minlength=len(end)))
        if np.bincount(assignment.block, lengths).max(initial=0) <= capacity:
            return assignment, later, earlier


def _number(operations: Operations, assignment: Assignment, later: Ints, earlier: Ints) -> tuple[Blocks, Steps]:
    ops = operations
    if not len(ops.rank):
        # A lone rank in place has nothing to do, but a kernel needs a block to launch.
        zero, none = np.zeros(1, np.int64), np.full(1, -1)
        return Blocks(zero, zero, none, none, zero, zero), Steps(*[zero[:0]] * 12)
    # Awaited blocks take the low ids, which are all that depid can name.
    unawaited = np.ones(len(assignment.rank), bool)
    unawaited[assignment.block[earlier]] = False
    order = np.lexsort((unawaited, assignment.rank))
    rank, role, peer = assignment.rank[order], assignment.role[order], assignment.peer[order]
    ids = places_in_runs(changes(rank))
    send, recv = (np.where(role == wanted, peer, -1) for wanted in (SENDING, RECEIVING))
    blocks = Blocks(rank, ids, send, recv, assignment.channel[order], np.zeros_like(ids))

    block = np.argsort(order)[assignment.block]
    in_order = np.argsort(block, kind="stable")
    # All but the last wait of an operation ride on nops before it.
    lengths = np.maximum(1, np.bincount(later, minlength=len(block)))[in_order]
    row = np.empty(len(block), np.int64)
    row[in_order] = offsets(lengths) + lengths - 1
    row_block = np.repeat(block[in_order], lengths)
    position = places_in_runs(changes(row_block))

    def column(rows: Ints, values: Ints | int, otherwise: int) -> Ints:
        filled = np.full(len(row_block), otherwise)
        filled[rows] = values
        return filled

    waiting = row[later] - places_in_runs(changes(later))
    return blocks, Steps(
        block=row_block,
        s=position,
        type=column(row, ops.type, Type.nop),
        srcbuf=column(row, ops.src // BUFFER_SPAN, 0),
        srcoff=column(row, ops.src % BUFFER_SPAN, -1),
        dstbuf=column(row, ops.dst // BUFFER_SPAN, 0),
        dstoff=column(row, ops.dst % BUFFER_SPAN, -1),
        cnt=column(row, ops.count, 0),
        depid=column(waiting, ids[block[earlier]], -1),
        deps=column(waiting, position[row[earlier]], -1),
        hasdep=column(row[earlier], 1, 0),
        line=np.zeros_like(position),
    )
