"""Load rules: what leaves a program without meaning, what all runtimes refuse, and what one does."""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import changes, places_in_runs
from swingc.findings import Finding
from swingc.targets.msccl import runtimes
from swingc.targets.msccl.check.report import in_blocks, in_gpus, in_header, in_steps
from swingc.targets.msccl.program import READS_SRC, RECEIVES, SENDS, WRITES_DST, Buffer, Program, Type
from swingc.targets.msccl.runtimes import RUNTIMES, Runtime
from swingc.targets.msccl.selection import placements_of, window_of
from swingc.words import quoted

_ALWAYS_REQUIRED = ("proto", "nchannels", "nchunksperloop", "ngpus", "coll", "inplace")
_KNOWN = {name.replace("_", "") for runtime in RUNTIMES.values() for name in runtime.collectives}


def meaningless(program: Program) -> Iterator[Finding]:
    """Faults that leave nothing to run, and so end the check."""
    claimed, ids = program.header.ngpus, program.gpus.id
    yield from in_header(program, not len(ids), "the file has no <gpu> element")
    yield from in_header(
        program, claimed not in (None, len(ids)), f"ngpus is {claimed}, but the file has {len(ids)} <gpu> elements"
    )
    yield from in_gpus(program, ids != np.arange(len(ids)), "breaks the rule that ids run from 0 with no gap or repeat")
    steps = program.steps
    yield from in_steps(
        program, "load", (steps.cnt < 1) & (steps.type != Type.nop), lambda row: f"has cnt {steps.cnt[row]}"
    )


def refused_by_all(program: Program) -> Iterator[Finding]:
    yield from _header_faults(program)
    header, blocks, steps = program.header, program.blocks, program.steps
    yield from in_gpus(program, program.gpus.s_chunks < 0, "has a negative s_chunks")
    yield from in_blocks(
        program,
        "load",
        blocks.id != places_in_runs(changes(blocks.rank)),
        "breaks the rule that ids run from 0 with no gap or repeat",
    )
    for name, peer, used in (("send", blocks.send, SENDS), ("recv", blocks.recv, RECEIVES)):
        stranger = (peer < -1) | (peer >= program.ranks) | (peer == blocks.rank)
        yield from in_blocks(program, "load", stranger, f"has a {name} peer that is not another gpu")
        yield from in_steps(
            program, "load", used[steps.type] & (peer[steps.block] == -1), f"is in a block with no {name} peer"
        )
    if header.nchannels is not None:
        connected = np.maximum(blocks.send, blocks.recv) >= 0
        yield from in_blocks(
            program,
            "load",
            (blocks.chan < 0) | (connected & (blocks.chan >= header.nchannels)),
            lambda row: f"uses chan {blocks.chan[row]}, but nchannels is {header.nchannels}",
        )
    real = steps.type != Type.nop
    group = np.cumsum(changes(steps.block) | np.roll(real, 1))
    waited = np.bincount(group, steps.depid >= 0)[group] > 0
    yield from in_steps(
        program, "load", real & waited & (steps.depid < 0), "follows a nop, so it must carry the last dependency itself"
    )
    yield from in_steps(program, "load", real & ~np.isin(steps.hasdep, (0, 1)), "has a hasdep other than 0 or 1")
    yield from in_steps(program, "load", steps.s < 0, "has a negative number")


def _header_faults(program: Program) -> Iterator[Finding]:
    header = program.header
    for name in _ALWAYS_REQUIRED:
        yield from in_header(program, getattr(header, name) is None, f"<algo> has no {name} attribute")
    yield from in_header(
        program,
        header.proto not in (None, *runtimes.PROTOCOLS),
        f"proto is {quoted(header.proto)}, not one of {', '.join(runtimes.PROTOCOLS)}",
    )
    yield from in_header(
        program,
        header.coll is not None and header.coll.replace("_", "") not in _KNOWN,
        f"coll is {quoted(header.coll)}, which no runtime knows",
    )
    yield from in_header(program, header.nchunksperloop is not None and program.chunks < 1, "nchunksperloop is below 1")
    yield from in_header(
        program,
        program.sliced and program.chunks % program.ranks,
        f"nchunksperloop is {program.chunks}, which is no multiple of the {program.ranks} gpus",
    )
    yield from in_header(
        program,
        min(header.minBytes or 0, header.maxBytes or 0) < 0 or window_of(header, None).empty,
        f"no call selects a window with minBytes {header.minBytes} and maxBytes {header.maxBytes}",
    )


def refused_by(runtime: Runtime, program: Program) -> Iterator[Finding]:
    """What this runtime refuses, or misreads for want of a check, beyond `refused_by_all`."""
    header, name = program.header, runtime.name
    for attribute in runtime.required:
        yield from in_header(
            program, getattr(header, attribute) is None, f"<algo> has no {attribute}, which {name} requires"
        )
    if header.coll and header.coll.replace("_", "") in _KNOWN and header.coll not in runtime.collectives:
        right = [each for each in runtime.collectives if each.replace("_", "") == header.coll.replace("_", "")]
        cure = f"spells it {right[0]}" if right else "has no such collective"
        yield from in_header(program, True, f"coll is {quoted(header.coll)}, and {name} {cure}")
    yield from in_header(
        program,
        window_of(header, runtime).empty and not window_of(header, None).empty,
        f"no call selects it: {name} needs minBytes <= bytes < maxBytes, and maxBytes is {header.maxBytes}",
    )
    yield from in_header(
        program,
        header.inplace is not None and not placements_of(header, runtime),
        "no call selects it: inplace and outofplace are both 0",
    )
    for need, limit, what in (
        (program.ranks, runtimes.MAX_RANKS, "gpus"),
        (header.nchannels or 0, runtime.channels, "channels"),
    ):
        yield from in_header(program, need > limit, f"it has {need} {what}, and {name} takes {limit}")
    yield from _gpu_limits(runtime, program)
    yield from _step_limits(runtime, program)


def _gpu_limits(runtime: Runtime, program: Program) -> Iterator[Finding]:
    blocks, ranks, name = program.blocks, program.ranks, runtime.name
    count = np.bincount(blocks.rank, minlength=ranks)
    limit = runtime.blocks_on_a_rank
    yield from in_gpus(program, count > limit, lambda row: f"has {count[row]} thread blocks, and {name} takes {limit}")
    elements = 1 + ranks + count + np.bincount(blocks.rank[program.steps.block], minlength=ranks)
    yield from in_gpus(
        program,
        elements > runtimes.MAX_ELEMENTS,
        lambda row: f"needs {elements[row]} XML elements, and the parser holds {runtimes.MAX_ELEMENTS}",
    )
    for verb, peer in (("sending", blocks.send), ("receiving", blocks.recv)):
        channels, crowds = np.unique((blocks.rank << 32 | blocks.chan.clip(0))[peer >= 0], return_counts=True)
        crowded = np.isin(np.arange(ranks), channels[crowds > runtimes.MAX_PEERS_ON_A_CHANNEL] >> 32)
        yield from in_gpus(program, crowded, f"has over {runtimes.MAX_PEERS_ON_A_CHANNEL} {verb} blocks on one channel")
    yield from in_blocks(
        program, "load", blocks.chan >= runtime.channels, f"uses a channel past the {runtime.channels} of {name}"
    )
    if runtime.checks_buffer_sizes:
        for attribute, size in (("i_chunks", program.input_chunks), ("o_chunks", program.output_chunks)):
            declared = getattr(program.gpus, attribute)
            yield from in_gpus(
                program, (declared > 0) & (declared != size), f"must have {attribute} 0 or {size} on {name}"
            )


def _step_limits(runtime: Runtime, program: Program) -> Iterator[Finding]:
    steps, gpus, limit = program.steps, program.gpus, runtime.steps_in_a_block
    length = np.bincount(steps.block, minlength=len(program.blocks.id))
    yield from in_blocks(
        program, "load", length > limit, lambda row: f"has {length[row]} steps, and {runtime.name} takes {limit}"
    )
    yield from in_steps(
        program, "load", (steps.s >= limit) & (length[steps.block] <= limit), f"has a number past {limit - 1}"
    )
    yield from in_steps(
        program,
        "load",
        (steps.type != Type.nop) & (steps.cnt > runtimes.MAX_COUNT),
        lambda row: f"has cnt {steps.cnt[row]}, and the limit is {runtimes.MAX_COUNT}",
    )
    yield from in_steps(program, "load", steps.depid > runtimes.MAX_DEPID, f"has a depid past {runtimes.MAX_DEPID}")
    declared, rank = np.array([gpus.i_chunks, gpus.o_chunks, gpus.s_chunks]), program.blocks.rank[steps.block]
    for end, used, buffer, offset in (
        ("srcoff", READS_SRC[steps.type], steps.srcbuf, steps.srcoff),
        ("dstoff", WRITES_DST[steps.type], steps.dstbuf, steps.dstoff),
    ):
        yield from in_steps(
            program, "load", used & (offset > runtimes.MAX_OFFSET), f"has a {end} past {runtimes.MAX_OFFSET}"
        )
        beyond = used & (steps.type != Type.rrc) & (offset >= declared[buffer, rank])
        if beyond.any():
            size = f"{Buffer(buffer[beyond.argmax()]).name}_chunks"
            yield from in_steps(program, "load", beyond, f"has a {end} past the {size} that its gpu declares")
    # The loader fuses a run of re steps into one, which takes the cnt of the last.
    adds = steps.type == Type.re
    fused = adds & np.roll(adds & (steps.hasdep == 0), 1) & (steps.depid == -1)
    fused &= ~changes(steps.block, steps.dstbuf, steps.dstoff, steps.srcbuf)
    yield from in_steps(
        program, "load", fused & changes(steps.cnt), "is fused with the re before it, whose cnt it would overwrite"
    )
