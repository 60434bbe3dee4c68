"""MSCCL XML, spelled as the runtimes' parser needs: no declaration, no tabs, a tag a line."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict

import numpy as np
from lxml import etree

from swingc.progress import track
from swingc.targets.msccl.program import Buffer, Program, Type

FORMAT_VERSION = 1


def _tag(depth: int, name: str, attributes: Mapping[str, object], empty: bool = False) -> bytes:
    tag = etree.tostring(etree.Element(name, {key: str(value) for key, value in attributes.items()}))
    return b"  " * depth + (tag if empty else tag.removesuffix(b"/>") + b">") + b"\n"


def _slots(*names: str) -> dict[str, str]:
    return dict.fromkeys(names, "%d")


# lxml spells each kind of tag once, and numbers fill the slots: a tree would hold a node an attribute.
_GPU = _tag(1, "gpu", _slots("id", "i_chunks", "o_chunks", "s_chunks"))
_BLOCK = _tag(2, "tb", _slots("id", "send", "recv", "chan"))
_STEPS = [
    _tag(
        3,
        "step",
        {"s": "%d", "type": kind.name, "srcbuf": src.name, "srcoff": "%d", "dstbuf": dst.name}
        | _slots("dstoff", "cnt", "depid", "deps", "hasdep"),
        empty=True,
    )
    for kind in Type
    for src in Buffer
    for dst in Buffer
]


def xml_bytes(program: Program) -> Iterator[bytes]:
    gpus, blocks, steps = program.gpus, program.blocks, program.steps
    header = {name: value for name, value in asdict(program.header).items() if value is not None}
    yield _tag(0, "algo", header | {"swingc_format": FORMAT_VERSION})
    spelling = (steps.type * len(Buffer) + steps.srcbuf) * len(Buffer) + steps.dstbuf
    numbers = np.stack([steps.s, steps.srcoff, steps.dstoff, steps.cnt, steps.depid, steps.deps, steps.hasdep], 1)
    first_block = np.searchsorted(blocks.rank, np.arange(program.ranks + 1)).tolist()
    first_step = np.searchsorted(steps.block, np.arange(len(blocks.id) + 1)).tolist()
    block_rows = np.stack([blocks.id, blocks.send, blocks.recv, blocks.chan], 1).tolist()
    for rank in track(range(program.ranks), "writing XML", program.ranks):
        template = [_GPU % (rank, gpus.i_chunks[rank], gpus.o_chunks[rank], gpus.s_chunks[rank])]
        for block in range(first_block[rank], first_block[rank + 1]):
            template.append(_BLOCK % tuple(block_rows[block]))
            template += [_STEPS[index] for index in spelling[first_step[block] : first_step[block + 1]].tolist()]
            template.append(b"    </tb>\n")
        template.append(b"  </gpu>\n")
        rows = numbers[first_step[first_block[rank]] : first_step[first_block[rank + 1]]]
        yield b"".join(template) % tuple(rows.ravel().tolist())
    yield b"</algo>\n"
