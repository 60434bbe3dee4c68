"""Which calls a runtime serves with a loaded file."""

import shlex
from pathlib import Path

from swingc.targets.msccl.program import Header, Program
from swingc.targets.msccl.runtimes import AZURE, MSCCL, Runtime, Window
from swingc.words import size_text

# The call's count argument is one rank's share of the vector in these.
SLICED = ("allgather", "reduce-scatter", "alltoall")


def window_of(header: Header, runtime: Runtime | None) -> Window:
    """With no runtime named, the window of a runtime that could load the header."""
    runtime = runtime or (MSCCL if header.maxBytes is None else AZURE)
    return runtime.window(header.minBytes, header.maxBytes)


def placements_of(header: Header, runtime: Runtime | None) -> list[bool]:
    """The placements that the file claims; True is in place."""
    if header.inplace is None:
        return []
    one_flag = [bool(header.inplace)]
    if header.outofplace is None or (runtime and runtime.original):
        return one_flag
    both_flags = [True] * bool(header.inplace) + [False] * bool(header.outofplace)
    # With neither flag set, only the runtime that reads one of them would use the file.
    return both_flags if runtime else both_flags or one_flag


def placement_text(in_place: bool) -> str:
    return "in place" if in_place else "out of place"


def window_text(window: Window) -> str:
    if window.largest is None:
        return f"from {size_text(window.smallest)} up" if window.smallest else "of any size"
    just_below = (window.largest + 1) % 1024 == 0
    top = f"under {size_text(window.largest + 1)}" if just_below else size_text(window.largest)
    return f"from {size_text(window.smallest)} to {top}"


def why_not_selected(
    program: Program, runtime: Runtime | None, count: int, element_bytes: int, in_place: bool | None
) -> list[str]:
    """`count` is the call's own argument. No reasons means that the call uses the file."""
    elements = count * (program.ranks if program.collective in SLICED else 1)
    window, reasons = window_of(program.header, runtime), []
    if elements * element_bytes not in window:
        reasons.append(f"it is {size_text(elements * element_bytes)}, and the file serves calls {window_text(window)}")
    if program.chunks < 1 or elements % program.chunks:
        reasons.append(f"its vector of {elements} elements is no multiple of nchunksperloop, {program.chunks}")
    if in_place is not None and in_place not in placements_of(program.header, runtime):
        reasons.append(f"it is {placement_text(in_place)}, which the file does not claim")
    return reasons


def variables_text(runtime: Runtime, file: Path) -> str:
    """The environment that loads a file, as a shell reads it."""
    places = {"files": file.absolute(), "folder": file.absolute().parent}
    return " ".join(f"{name}={shlex.quote(value.format(**places))}" for name, value in runtime.variables.items())
