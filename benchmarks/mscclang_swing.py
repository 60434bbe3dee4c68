"""The four-part Swing allreduce on a square torus, in MSCCLang, for timing that compiler beside swingc.

    python mscclang_swing.py SIDE OUTPUT.xml

It imports nothing of swingc, so that the peer is timed alone. SIDE is a power of two.
"""

import sys
from collections.abc import Iterator
from pathlib import Path

from msccl.language import Buffer, Check, MSCCLProgram, chunk
from msccl.language.collectives import AllReduce
from msccl.topologies import fully_connected

PARTS = 4


def peer_of(rank: int, step: int, part: int, side: int) -> int:
    place = list(divmod(rank, side))
    axis = (step + part // 2 + 1) % 2
    rho = (1 - (-2) ** (step // 2 + 1)) // 3
    place[axis] = (place[axis] + (-1) ** (place[axis] + part) * rho) % side
    return place[0] * side + place[1]


def block_order(rank: int, step: int, part: int, side: int) -> Iterator[int]:
    """The ranks that `rank` reaches from `step` on, in an order that makes every message one range."""
    if 1 << step == side * side:
        yield rank
        return
    yield from block_order(rank, step + 1, part, side)
    yield from block_order(peer_of(rank, step, part, side), step + 1, part, side)


def trace_part(part: int, side: int) -> None:
    ranks = side * side
    block = {rank: index for index, rank in enumerate(block_order(0, 0, part, side))}
    steps = range(ranks.bit_length() - 1)

    def kept(rank: int, step: int) -> tuple[int, int]:
        count = ranks >> step + 1
        return part * ranks + block[rank] // count * count, count

    for step in steps:
        for rank in range(ranks):
            theirs = chunk(peer_of(rank, step, part, side), Buffer.input, *kept(rank, step))
            chunk(rank, Buffer.input, *kept(rank, step)).reduce(theirs, ch=part)
    for step in reversed(steps):
        for rank in range(ranks):
            start, count = kept(rank, step)
            chunk(rank, Buffer.input, start, count).copy(peer_of(rank, step, part, side), Buffer.input, start, ch=part)


def main() -> None:
    side = int(sys.argv[1])
    ranks = side * side
    program = MSCCLProgram("swing", fully_connected(ranks), AllReduce(ranks, PARTS * ranks, True), 1)
    with program:
        for part in range(PARTS):
            trace_part(part, side)
        if not Check():
            raise SystemExit("MSCCLang finds the program wrong")
        Path(sys.argv[2]).write_text(program.generate_xml())


if __name__ == "__main__":
    main()
