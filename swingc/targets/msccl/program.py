"""An MSCCL program: the XML's own attributes, as columns. -1 means "none", as it does there."""

from dataclasses import dataclass, fields
from enum import IntEnum

import numpy as np

from swingc.arrays import Ints
from swingc.ir.collective import COLLECTIVES, Collective


class Type(IntEnum):
    s = 0
    r = 1
    rcs = 2
    rrc = 3
    rrs = 4
    rrcs = 5
    cpy = 6
    re = 7
    nop = 8


class Buffer(IntEnum):
    i = 0
    o = 1
    s = 2


def _among(*types: Type) -> Ints:
    return np.array([each in types for each in Type])


# What each step type does, indexed by type.
SENDS = _among(Type.s, Type.rcs, Type.rrs, Type.rrcs)
RECEIVES = _among(Type.r, Type.rcs, Type.rrc, Type.rrs, Type.rrcs)
READS_SRC = _among(Type.s, Type.rrc, Type.rrs, Type.rrcs, Type.cpy, Type.re)
WRITES_DST = _among(Type.r, Type.rcs, Type.rrc, Type.rrcs, Type.cpy, Type.re)


@dataclass(frozen=True, kw_only=True)
class Header:
    """The algo element. An attribute that is absent is None."""

    name: str | None
    proto: str | None
    nchannels: int | None
    nchunksperloop: int | None
    ngpus: int | None
    coll: str | None
    inplace: int | None
    outofplace: int | None
    minBytes: int | None
    maxBytes: int | None
    nthreads: int | None = None
    swingc_root: int | None = None  # ours; runtimes ignore it


@dataclass(frozen=True)
class Gpus:
    id: Ints
    i_chunks: Ints
    o_chunks: Ints
    s_chunks: Ints
    line: Ints


@dataclass(frozen=True)
class Blocks:
    """Sorted by rank, then id."""

    rank: Ints
    id: Ints
    send: Ints
    recv: Ints
    chan: Ints
    line: Ints


@dataclass(frozen=True)
class Steps:
    """Sorted by `block`, a row of Blocks, and in running order within each."""

    block: Ints
    s: Ints
    type: Ints
    srcbuf: Ints
    srcoff: Ints
    dstbuf: Ints
    dstoff: Ints
    cnt: Ints
    depid: Ints
    deps: Ints
    hasdep: Ints
    line: Ints


# The attributes of each element: every column but those that come from its place in the file.
ATTRIBUTES = {
    tag: [field.name for field in fields(table) if field.name not in ("line", "rank", "block")]
    for tag, table in (("algo", Header), ("gpu", Gpus), ("tb", Blocks), ("step", Steps))
}


@dataclass(frozen=True)
class Program:
    """Lines are 0 in a program that was not read from a file."""

    header: Header
    gpus: Gpus
    blocks: Blocks
    steps: Steps
    line: int = 0

    @property
    def ranks(self) -> int:
        return len(self.gpus.id)

    @property
    def chunks(self) -> int:
        return self.header.nchunksperloop or 0

    @property
    def collective(self) -> str:
        """The coll attribute, whichever runtime's spelling it has."""
        return (self.header.coll or "").replace("_", "").replace("reducescatter", "reduce-scatter")

    @property
    def declared(self) -> Collective | None:
        """None for a collective whose result swingc does not know."""
        return COLLECTIVES.get(self.collective)

    @property
    def sliced(self) -> bool:
        return self.declared is not None and self.declared.sliced

    @property
    def rooted(self) -> bool:
        return self.declared is not None and self.declared.rooted

    @property
    def input_chunks(self) -> int:
        return self.chunks // self.ranks if self.declared and self.declared.input_is_a_slice else self.chunks

    @property
    def output_chunks(self) -> int:
        return self.chunks // self.ranks if self.declared and self.declared.output_is_a_slice else self.chunks

    @property
    def most_blocks(self) -> int:
        return int(np.bincount(self.blocks.rank).max(initial=0))

    @property
    def most_steps(self) -> int:
        return int(np.bincount(self.steps.block).max(initial=0))

    def place(self, row: int) -> tuple[int, int, int]:
        block = self.steps.block[row]
        return int(self.blocks.rank[block]), int(self.blocks.id[block]), int(self.steps.s[row])

    def describe(self, row: int) -> str:
        gpu, tb, s = self.place(row)
        return f"gpu {gpu} tb {tb} step {s} ({Type(self.steps.type[row]).name})"
