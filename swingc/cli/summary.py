"""What a user must know after a compile."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from swingc.cli.output import STANDARD_OUTPUT
from swingc.ir.schedule import chunks_sent, collective_of, title
from swingc.jobs.compile import Build
from swingc.targets.msccl.cautions import cautions
from swingc.targets.msccl.check.checker import ROUNDING_WARNING
from swingc.targets.msccl.selection import placement_text, variables_text, window_of, window_text
from swingc.words import counted, size_text


def facts(build: Build, planned: Mapping[str, str]) -> dict[str, Any]:
    schedule, lowered = build.schedule, "xml" in planned.values()
    found = {
        "algorithm": schedule.algorithm,
        "collective": schedule.collective,
        "dims": schedule.dims,
        "ranks": schedule.ranks,
        "steps": schedule.steps,
        "chunks": build.program.chunks if lowered else schedule.chunks,
        "vectors_sent": int(chunks_sent(schedule).max()) / schedule.chunks,
        "verified": True,  # a Build exists only once its proof has passed
        "ranks_round_alike": build.ranks_round_alike,
        "files": list(planned),
        "warnings": warnings(build, planned),
    }
    if lowered:
        program = build.program
        window = window_of(program.header, build.workshop.runtime)
        found |= {
            "blocks": program.most_blocks,
            "steps_in_a_block": program.most_steps,
            "channels": program.header.nchannels,
            "vectors_scratch": int(program.gpus.s_chunks.max()) / program.chunks,
            "min_bytes": window.smallest,
            "max_bytes": window.largest,
        }
    return found


def summary_lines(build: Build, planned: Mapping[str, str]) -> Iterator[str]:
    schedule, request, runtime = build.schedule, build.workshop.request, build.workshop.runtime
    known = facts(build, planned)
    rooted = f", root {schedule.root}" * collective_of(schedule).rooted
    yield f"{title(schedule)}{rooted}: verified"
    sent = f"{known['vectors_sent']:.5g}x the vector's bytes"
    if request.size:
        sent += f" ({round(known['vectors_sent'] * request.size):,} B of a {size_text(request.size)} call)"
    extent = f"{counted(schedule.ranks, 'rank')}, {counted(schedule.steps, 'step')}"
    yield f"  schedule  {extent}; the busiest rank sends {sent}"
    if "blocks" in known:
        scratch = f"scratch of {known['vectors_scratch']:.3g}x the vector" if known["vectors_scratch"] else "no scratch"
        blocks = f"{counted(known['blocks'], 'block')} of up to {counted(known['steps_in_a_block'], 'step')}"
        yield f"  {runtime.name:<8}  {blocks} on {counted(known['channels'], 'channel')}; {scratch}"
        calls = f"calls {placement_text(request.in_place)}, {window_text(window_of(build.program.header, runtime))}"
        yield f"  used by   {calls}, whose vector's element count is a multiple of {known['chunks']}"
        first = next(name for name, format in planned.items() if format == "xml")
        alone = "" if runtime.original else " (a folder of MSCCL XML and nothing else)"
        yield f"  load it   {variables_text(runtime, Path('FILE' if first == STANDARD_OUTPUT else first))}{alone}"
    if files := [name for name in planned if name != STANDARD_OUTPUT]:
        yield f"  wrote     {', '.join(files)}"


def warnings(build: Build, planned: Mapping[str, str]) -> list[str]:
    found = [f"{ROUNDING_WARNING}; swing-bw and recdoub-lat round alike"] * (not build.ranks_round_alike)
    if "xml" in planned.values():
        found += cautions(build.program, build.schedule.root)
        size = build.workshop.request.size
        if size and size not in window_of(build.program.header, build.workshop.runtime):
            found.append(f"a call of --size {size_text(size)} lies outside the file's window")
    return found
