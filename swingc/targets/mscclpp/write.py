"""Spells a plan as JSON, with an op on each line. It has no indent, because every rank parses all of it."""

import json
from collections.abc import Iterator
from dataclasses import asdict

import numpy as np

from swingc.arrays import Ints
from swingc.progress import track
from swingc.targets.mscclpp.program import (
    ABSENT,
    VERSION,
    VERSION_KEY,
    Buffer,
    ChannelType,
    Lists,
    Name,
    Plan,
    TypedLists,
)

_NAMES, _TYPES, _BUFFERS = ([each.name for each in kind] for kind in (Name, ChannelType, Buffer))


def _compact(value: object) -> str:
    return json.dumps(value, separators=(",", ":"))


def _rows(holder: Ints, first: int, last: int) -> slice:
    return slice(*holder.searchsorted([first, last + 1]).tolist())


def plan_bytes(plan: Plan) -> Iterator[bytes]:
    yield f'{_compact({VERSION_KEY: VERSION} | asdict(plan.header))[:-1]},"gpus":[\n'.encode()
    for rank in track(range(plan.ranks), "writing", plan.ranks):
        yield (_gpu(plan, rank) + (",\n" if rank + 1 < plan.ranks else "\n")).encode()
    yield b"]}\n"


def _by_type(lists: TypedLists, holder: int, type_key: str, values_key: str) -> list[dict[str, object]]:
    rows = _rows(lists.holder, holder, holder)
    found: dict[int, list[int]] = {}
    for kind, value in zip(lists.type[rows].tolist(), lists.value[rows].tolist(), strict=True):
        found.setdefault(kind, []).append(value)
    return [{type_key: _TYPES[kind], values_key: values} for kind, values in found.items()]


def _gpu(plan: Plan, rank: int) -> str:
    remotes, rows = plan.remote_buffers, _rows(plan.remote_buffers.rank, rank, rank)
    gpu = {
        "id": rank,
        **dict(zip(("input_chunks", "output_chunks", "scratch_chunks"), plan.sizes[:, rank].tolist(), strict=True)),
        "channels": _by_type(plan.channels, rank, "channel_type", "connected_to"),
        "remote_buffers": [
            {
                "rank": owner,
                "type": _BUFFERS[buffer],
                "access_channel_types": [name for kind, name in enumerate(_TYPES) if access >> kind & 1],
            }
            for owner, buffer, access in np.array(
                [remotes.owner[rows], remotes.buffer[rows], remotes.access[rows]]
            ).T.tolist()
        ],
        "semaphores": [
            {"init_value": value} for value in plan.semaphores.value[_rows(plan.semaphores.holder, rank, rank)].tolist()
        ],
    }
    blocks = range(len(plan.block_rank))[_rows(plan.block_rank, rank, rank)]
    text = ",\n".join(_block(plan, block, number) for number, block in enumerate(blocks))
    return f'{_compact(gpu)[:-1]},"threadblocks":[\n{text}]}}'


def _block(plan: Plan, block: int, number: int) -> str:
    head = {
        "id": number,
        "channels": _by_type(plan.block_channels, block, "channel_type", "channel_ids"),
        "remote_buffer_refs": _by_type(plan.block_buffers, block, "access_channel_type", "remote_buffer_ids"),
    }
    text = ",\n".join(_ops(plan, _rows(plan.ops.block, block, block)))
    return f'{_compact(head)[:-1]},"ops":[\n{text}]}}'


def _ops(plan: Plan, rows: slice) -> Iterator[str]:
    ops, ranges = plan.ops, plan.ranges
    lists: list[dict[str, list[str]]] = [{} for _ in range(rows.start, rows.stop)]

    def gather(key: str, ids: Lists) -> None:
        own = _rows(ids.holder, rows.start, rows.stop - 1)
        for op, value in zip(ids.holder[own].tolist(), ids.value[own].tolist(), strict=True):
            lists[op - rows.start].setdefault(key, []).append(str(value))

    gather("channel_ids", plan.op_channels)
    gather("semaphore_ids", plan.op_semaphores)
    own = _rows(ranges.op, rows.start, rows.stop - 1)
    columns = (ranges.op, ranges.is_destination, ranges.buffer, ranges.buffer_id, ranges.index, ranges.size)
    for op, is_destination, buffer, remote, index, size in zip(*(each[own].tolist() for each in columns), strict=True):
        where = f'"type":"{_BUFFERS[buffer]}"' if remote == ABSENT else f'"buffer_id":{remote}'
        entries = lists[op - rows.start].setdefault("dst_buff" if is_destination else "src_buff", [])
        entries.append(f'{{{where},"index":{index},"size":{size}}}')
    fields = (ops.name, ops.channel_type, ops.tb_id, ops.tbg_size, ops.barrier_id, ops.num_threadblocks)
    for keyed, name, kind, share, shares, barrier, party in zip(
        lists, *(each[rows].tolist() for each in fields), strict=True
    ):
        text = f'{{"name":"{_NAMES[name]}"'
        if kind:
            text += f',"channel_type":"{_TYPES[kind]}"'
        if shares != 1:
            text += f',"tbg_info":{{"tb_id":{share},"tbg_size":{shares}}}'
        if name == Name.barrier:
            text += f',"barrier_id":{barrier},"num_threadblocks":{party}'
        for key, entries in keyed.items():
            text += f',"{key}":[{",".join(entries)}]'
        yield text + "}"
