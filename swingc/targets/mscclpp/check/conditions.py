"""What the proof of a plan takes for granted: about the caller's buffers, and about the runtime's bugs."""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import distinct
from swingc.targets.mscclpp.check.memory import Memory
from swingc.targets.mscclpp.program import Buffer, ChannelType, Name


def conditions(memory: Memory) -> Iterator[str]:
    plan, forms = memory.plan, memory.forms
    ops, ranges, op = plan.ops, plan.ranges, plan.ranges.op
    callers = (memory.buffer != Buffer.s) & (memory.count > 0)
    port_source = forms.queues[op] & ~forms.remote
    uneven = forms.moves_data[op] & (ranges.size % ops.tbg_size[op].clip(1) > 0)
    # Blocks share whole units of alignment. Single chunks in groups of one size are always cut alike.
    cut_alike = len(distinct(ops.tbg_size[op[uneven]])) <= 1 and (ranges.size[uneven] == 1).all()
    every_op = np.arange(len(ops.name))
    for rows, text in (
        (
            op[callers & port_source],
            "sends from the caller's buffer over a port, which is right only if the vector starts its allocation",
        ),
        (
            op[callers & forms.remote],
            "reaches a peer's input or output, which must lie at the same offset in its allocation on every rank",
        ),
        (
            op[callers & (port_source | forms.remote) & plan.header.reuse_resources],
            "is bound by reuse_resources to the buffers of the first call, so every call must pass those",
        ),
        (
            op[(ops.name[op] == Name.ppkt) & port_source],
            "on a port reads the scratch of the executor's first context, "
            "so it is right only for the first plan and buffers that an executor runs",
        ),
        (
            op[ranges.is_destination & ~callers & (memory.count > 0) & ~forms.packets & forms.packets.any()],
            "leaves plain data in scratch that also holds packets, and a later call may take it for a packet's flag",
        ),
        (op[memory.index != ranges.index], "is checked with its two offsets swapped, as the kernel has them"),
        (
            every_op[(ops.name == Name.flush) & (forms.channels_served < forms.channel_count)],
            "flushes only as many channels as it has entries in dst_buff",
        ),
        (
            every_op[np.isin(ops.name, (Name.pws, Name.pwsf)) & (ops.channel_type == ChannelType.memory)],
            "does not signal on a memory channel",
        ),
        (
            op[uneven & (not cut_alike)],
            f"is proved for multiples of {plan.call_unit * memory.cells_a_chunk} bytes, which its block group "
            "shares evenly. At other sizes the shares shift, and only a barrier makes that safe",
        ),
    ):
        if len(rows):
            yield f"{plan.describe(rows[0])} {text}"
