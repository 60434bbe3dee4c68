"""Which calls a runtime serves with a loaded file."""

import shlex
from pathlib import Path

from swingc.targets.interface import Query
from swingc.targets.msccl.program import Header, Program
from swingc.targets.msccl.runtimes import AZURE, MSCCL, Runtime
from swingc.targets.window import Window
from swingc.words import placement_text, size_text


def window_of(header: Header, runtime: Runtime | None) -> Window:
    """With no runtime named, the window of a runtime that could load the header."""
    runtime = runtime or (MSCCL if header.maxBytes is None else AZURE)
    return runtime.window(header.minBytes, header.maxBytes)


def placements_of(header: Header, runtime: Runtime | None) -> list[bool]:
    """The placements that the file claims; True is in place."""
    if header.inplace is None:
        return []
    one_flag = [bool(header.inplace)]
    if header.outofplace is None or (runtime and runtime.one_placement_flag):
        return one_flag
    both_flags = [True] * bool(header.inplace) + [False] * bool(header.outofplace)
    # With neither flag set, only the runtime that reads one of them would use the file.
    return both_flags if runtime else both_flags or one_flag


def why_not_selected(program: Program, runtime: Runtime | None, query: Query) -> list[str]:
    """No reasons means that the call uses the file."""
    window, reasons = window_of(program.header, runtime), []
    if query.elements is not None:
        if (size := query.elements * query.element_bytes) not in window:
            reasons.append(f"it is {size_text(size)}, and the file serves calls {window}")
        if program.chunks < 1 or query.elements % program.chunks:
            reasons.append(
                f"its vector of {query.elements} elements is no multiple of nchunksperloop, {program.chunks}"
            )
    if query.in_place is not None and query.in_place not in placements_of(program.header, runtime):
        reasons.append(f"it is {placement_text(query.in_place)}, which the file does not claim")
    return reasons


def variables_text(runtime: Runtime, file: Path) -> str:
    """The environment that loads a file, as a shell reads it."""
    places = {"files": file.absolute(), "folder": file.absolute().parent}
    return " ".join(f"{name}={shlex.quote(value.format(**places))}" for name, value in runtime.variables.items())
