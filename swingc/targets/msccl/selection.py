"""How a runtime is given a file, and which calls it then serves with it."""

import shlex
from collections.abc import Sequence
from pathlib import Path

from swingc.ir.collective import COLLECTIVES
from swingc.targets.interface import Loading, Query
from swingc.targets.msccl.program import Header, Program
from swingc.targets.msccl.runtimes import AZURE, MSCCL, Runtime
from swingc.targets.window import Window
from swingc.words import one_of, placement_text, size_text

_OPERATORS = ("sum", "prod", "min", "max")


def window_of(header: Header, runtime: Runtime | None) -> Window:
    """With no runtime named, the window of a runtime that could load the header."""
    runtime = runtime or (MSCCL if header.maxBytes is None else AZURE)
    return runtime.window(header.minBytes, header.maxBytes)


def placements_of(header: Header, runtime: Runtime | None) -> list[bool]:
    """The placements that the file claims; True is in place."""
    if header.inplace is None:
        return []
    if runtime and _lacks_in_place_calls(header, runtime):
        return [False]
    one_flag = [bool(header.inplace)]
    if header.outofplace is None or (runtime and runtime.one_placement_flag):
        return one_flag
    both_flags = [True] * bool(header.inplace) + [False] * bool(header.outofplace)
    # With neither flag set, only the runtime that reads one of them would use the file.
    return both_flags if runtime else both_flags or one_flag


def _lacks_in_place_calls(header: Header, runtime: Runtime) -> bool:
    collective = COLLECTIVES.get(header.coll or "")
    return collective is not None and collective.transposes and not runtime.alltoall_in_place


def counts_bytes(program: Program, runtime: Runtime | None) -> bool:
    """Whether the chunks must divide the call's bytes, not its elements."""
    collective = program.declared
    return bool(
        runtime and runtime.counts_in_an_int and collective and not (collective.reduces or collective.transposes)
    )


def why_not_selected(program: Program, runtime: Runtime | None, query: Query) -> list[str]:
    """No reasons means that the call uses the file."""
    window, reasons = window_of(program.header, runtime), []
    if query.elements is not None:
        if (size := query.elements * query.element_bytes) not in window:
            reasons.append(f"it is {size_text(size)}, and the file serves calls {window}")
        count, unit = (size, "bytes") if counts_bytes(program, runtime) else (query.elements, "elements")
        if program.chunks < 1 or count % program.chunks:
            reasons.append(f"its vector of {count} {unit} is no multiple of nchunksperloop, {program.chunks}")
    if query.op not in (None, *_OPERATORS):
        reasons.append(f"{query.op} never selects a file: the operator must be {one_of(_OPERATORS)}")
    if query.in_place is not None and query.in_place not in placements_of(program.header, runtime):
        fails = runtime and _lacks_in_place_calls(program.header, runtime)
        why = "and this runtime fails every such call" if fails else "which the file does not claim"
        reasons.append(f"it is {placement_text(query.in_place)}, {why}")
    return reasons


def loading_of(program: Program, runtime: Runtime, paths: Sequence[Path]) -> Loading:
    places = {"files": ":".join(str(path.absolute()) for path in paths), "folder": paths[0].absolute().parent}
    function = program.declared.nccl_name if program.declared else program.collective.capitalize()
    return Loading(
        runtime=runtime.name,
        steps=tuple(f"{name}={shlex.quote(value.format(**places))}" for name, value in runtime.variables.items()),
        remark="that folder must hold nothing but MSCCL XML" * runtime.reads_a_folder,
        log_settings=f"NCCL_DEBUG=INFO NCCL_DEBUG_SUBSYS={runtime.log_subsystems}",
        log_line=runtime.log_line.format(function=function, count=len(paths)),
        logs_each_call=runtime.logs_each_call,
    )
