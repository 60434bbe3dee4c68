"""What goes wrong only in some set-ups, or at start-up. Other people's files get a warning; ours never have it."""

from collections.abc import Iterator, Sequence

import numpy as np

from swingc.arrays import Ints, changes, places_in_runs
from swingc.findings import Finding
from swingc.targets.msccl.check.report import in_blocks, in_gpus, in_header
from swingc.targets.msccl.program import Program
from swingc.targets.msccl.runtimes import MAX_PEERS_ON_A_CHANNEL, SAFE_PEERS_ON_A_CHANNEL, Runtime


def hazards(program: Program, runtimes: Sequence[Runtime]) -> Iterator[Finding]:
    """For a program that these runtimes load."""
    yield from _one_sided_peers(program)
    yield from _full_channels(program)
    if launching := [runtime.name for runtime in runtimes if runtime.launches_idle_ranks]:
        yield from in_gpus(
            program,
            np.bincount(program.blocks.rank, minlength=program.ranks) == 0,
            f"has no thread block, so its launch fails on {' and '.join(launching)}: give it an empty <tb>",
        )
    name = program.header.name or ""
    for runtime in runtimes:
        yield from in_header(
            program,
            program.declared and program.declared.transposes and name == runtime.built_in_alltoall,
            f"{runtime.name} runs a built-in algorithm instead of an alltoall of this name: rename it",
        )


def _one_sided_peers(program: Program) -> Iterator[Finding]:
    """A declared peer is connected at start-up, whether or not a step uses it."""
    blocks, ranks = program.blocks, program.ranks
    out = np.where(blocks.send >= 0, (blocks.chan * ranks + blocks.rank) * ranks + blocks.send, -1)
    into = np.where(blocks.recv >= 0, (blocks.chan * ranks + blocks.recv) * ranks + blocks.rank, -1)
    for mine, theirs, end, other_end in ((out, into, "send", "recv"), (into, out, "recv", "send")):
        known = np.sort(theirs)  # np.isin would import numpy.ma, which takes longer than all these rules
        yield from in_blocks(
            program,
            "deadlock",
            (mine >= 0) & (known.take(known.searchsorted(mine), mode="clip") != mine),
            f"has a {end} peer that declares no {other_end} for it on that channel, so start-up hangs",
        )


def _full_channels(program: Program) -> Iterator[Finding]:
    """After a channel's last possible peer, the loader writes past its table for each further block."""
    blocks = program.blocks
    order = np.lexsort((blocks.line, blocks.chan, blocks.rank))
    first = np.arange(len(order)) - places_in_runs(changes(blocks.rank[order], blocks.chan[order]))
    for verb, peer in (("sending", blocks.send), ("receiving", blocks.recv)):
        before: Ints = np.cumsum(peer[order] >= 0) - (peer[order] >= 0)
        late = np.zeros(len(order), bool)
        late[order] = before - before[first] > SAFE_PEERS_ON_A_CHANNEL
        yield from in_blocks(
            program,
            "deadlock",
            late,
            f"follows {MAX_PEERS_ON_A_CHANNEL} {verb} blocks on its channel, which corrupts the loader's counts, "
            "so it hangs between hosts: use another channel",
        )
