"""What a user must know before loading a program that is itself right."""

from swingc.targets.msccl.check.checker import ROOT_WARNING
from swingc.targets.msccl.program import Program

_SURELY_RESIDENT_BLOCKS = 64


def cautions(program: Program, root: int) -> list[str]:
    found = []
    if program.chunks.bit_count() > 1:
        spreadable = not program.sliced
        found.append(
            f"no power-of-two element count is a multiple of {program.chunks}, so such calls silently skip this file"
            + "; --power-of-two-chunks mends that" * spreadable
        )
    if program.rooted:
        found.append(ROOT_WARNING.format(collective=program.collective, root=root))
        if program.header.proto == "Simple":
            found.append(
                f"between hosts, the runtimes' proxy and kernel count FIFO slots differently for a Simple "
                f"{program.collective}, whatever the file; prefer --proto LL or LL128 there"
            )
    if program.most_blocks > _SURELY_RESIDENT_BLOCKS:
        found.append(f"a rank has {program.most_blocks} thread blocks, and hangs unless its GPU holds them all at once")
    return found
