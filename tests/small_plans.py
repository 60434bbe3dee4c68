"""Builders for small hand-made MSCCL++ plans, and some right ones on two ranks.

A range is written "i0", "o2:2" (two chunks) or "s1". In upper case it lies on the peer.
"""

import json

from support import saved

import swingc

NOP = {"name": "nop"}


def _range(text):
    index, _, size = text[1:].partition(":")
    where = {"buffer_id": "IOS".index(text[0])} if text[0].isupper() else {"type": text[0]}
    return where | {"index": int(index), "size": int(size or 1)}


def op(name, src="", dst="", on=None, channels=(0,), share=None):
    found = {"name": name} | ({"channel_type": on, "channel_ids": list(channels)} if on else {})
    found |= {key: list(map(_range, text.split())) for key, text in (("src_buff", src), ("dst_buff", dst)) if text}
    return found | ({"tbg_info": {"tb_id": share[0], "tbg_size": share[1]}} if share else {})


def port(name, src="", dst="", **more):
    return op(name, src, dst, "port", **more)


def memory(name, src="", dst="", **more):
    return op(name, src, dst, "memory", **more)


def barrier(blocks=2, number=0):
    return {"name": "barrier", "barrier_id": number, "num_threadblocks": blocks}


def semaphore(verb, *ids):
    return {"name": f"sem_{verb}", "semaphore_ids": list(ids or [0])}


def plan(*blocks, chunks=(1, 1, 1), semaphores=(0,), **header):
    """Both ranks run the same blocks, unless one is a function of the rank. Each has two channels of each type."""
    kinds = ["port", "memory"]
    gpus = [
        {
            "id": rank,
            **dict(zip(("input_chunks", "output_chunks", "scratch_chunks"), chunks, strict=True)),
            "channels": [{"channel_type": kind, "connected_to": [1 - rank] * 2} for kind in kinds],
            "remote_buffers": [{"rank": 1 - rank, "type": each, "access_channel_types": kinds} for each in "ios"],
            "semaphores": [{"init_value": value} for value in semaphores],
            "threadblocks": [
                {
                    "id": number,
                    "channels": [{"channel_type": kind, "channel_ids": [0, 1]} for kind in kinds],
                    "remote_buffer_refs": [
                        {"access_channel_type": kind, "remote_buffer_ids": [0, 1, 2]} for kind in kinds
                    ],
                    "ops": ops(rank) if callable(ops) else ops,
                }
                for number, ops in enumerate(blocks)
            ],
        }
        for rank in range(2)
    ]
    top = {
        "name": "test",
        "collective": "allreduce",
        "protocol": "Simple",
        "inplace": True,
        "max_message_size": 1 << 20,
    }
    return json.loads(json.dumps(top | header | {"gpus": gpus}))


def report_on(plan, **options):
    return swingc.verify(saved(json.dumps(plan), "case.json"), **options)


def handshake(kind=port, prefix=""):
    return [kind(f"{prefix}signal"), kind(f"{prefix}wait")]


ADD = op("re", "i0 s0", "i0")
OVER_PORTS = [*handshake(), port("pwsf", "i0", "S0"), port("wait"), NOP, ADD]
OVER_MEMORY = [*handshake(memory), NOP, memory("put", "i0", "S0"), NOP, *handshake(memory), NOP, ADD]
IN_PACKETS = [memory("ppkt", "i0", "S0"), op("repkt", "i0 s0", "i0")]
DOUBLE = {"protocol": "LL", "use_double_scratch_buffer": True}


def in_a_group(share):
    """Block 0 does the signalling for both."""
    signals = handshake(memory) * (share == 0)
    put, add = memory("put", "i0", "S0", share=(share, 2)), op("re", "i0 s0", "i0", share=(share, 2))
    return [*signals, barrier(), put, barrier(), *signals, barrier(), add]


def fenced(*ops):
    return [*handshake(memory), NOP, *ops, NOP, *handshake(memory)]


RIGHT = {
    "ports": plan(OVER_PORTS),
    "memory": plan(OVER_MEMORY),
    "packets": plan(IN_PACKETS, **DOUBLE),
    "packets over a port": plan(
        [op("cpkt", "i0", "s1"), port("rppkt", "s1", "S0"), op("repkt", "i0 s0", "i0"), port("flush", dst="s0:0")],
        chunks=(1, 1, 2),
        **DOUBLE,
    ),
    "semaphore": plan([*OVER_PORTS[:4], semaphore("release")], [semaphore("acquire"), NOP, ADD]),
    "block group": plan(in_a_group(0), in_a_group(1)),
    "relaxed handshake": plan([*handshake(memory, "rlx"), *OVER_MEMORY[2:]]),
    "a later signal covers a put": plan(
        [*handshake(), port("put", "i0", "S0"), *handshake(), *handshake(), NOP, ADD],
    ),
    "read and write the peer": plan(
        lambda rank: fenced(memory("rres", f"i{rank} I{rank}", f"i{rank} I{rank}")), chunks=(2, 2, 0)
    ),
    "allgather": plan(
        lambda rank: fenced(memory("get", f"O{1 - rank}", f"o{1 - rank}")), chunks=(1, 2, 0), collective="allgather"
    ),
    "reduce-scatter": plan(
        lambda rank: fenced(memory("rre", f"i{rank} I{rank}", "o0")), chunks=(2, 1, 0), collective="reducescatter"
    ),
    "alltoall": plan(
        lambda rank: fenced(op("copy", f"i{rank}", f"o{rank}"), memory("put", f"i{1 - rank}", f"O{rank}")),
        chunks=(2, 2, 0),
        collective="alltoall",
        inplace=False,
    ),
}
