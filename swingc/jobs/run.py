"""Runs a file on test data, and checks the numbers."""

import hashlib
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from swingc import limits
from swingc.errors import FaultError
from swingc.execute import reference
from swingc.execute.call import Call
from swingc.execute.group import Group
from swingc.execute.table import group_of
from swingc.execute.transport import Array
from swingc.files import FilePath
from swingc.frontend.spelling import parse_positive_size, parse_runtime, parse_whole
from swingc.ir.schedule import Schedule
from swingc.jobs.load import open_any
from swingc.jobs.prepare import Executable, numpy_dtype
from swingc.verifier.proof import prove
from swingc.words import placement_text, size_text

_DEFAULT_BYTES, _DEFAULT_TOTAL_BYTES = 64 << 10, 64 << 20


@dataclass(frozen=True, kw_only=True)
class RunResult:
    """`same_bits` is None where ranks get different results by design. Times are medians."""

    ok: bool
    ranks: int
    seconds: float = 0.0
    mpi_seconds: float | None = None
    count: int = 0
    same_bits: bool | None = None
    problem: str | None = None
    wrong_rank: int | None = None
    wrong_element: int | None = None
    notes: tuple[str, ...] = ()


def run(
    source: FilePath | Schedule,
    *,
    size: str | int | None = None,
    dtype: str = "float32",
    op: str = "sum",
    comm: Any = None,
    root: int = 0,
    in_place: bool | None = None,
    runtime: str | None = None,
    seed: int = 0,
    repeats: int = 1,
) -> RunResult:
    """Runs in this process, or with `comm` on an mpi4py communicator whose ranks all call this."""
    group, element_bytes = group_of(comm), numpy_dtype(dtype).itemsize
    wanted = None if size is None else parse_positive_size(size)
    parse_whole(seed, "--seed", 0, limits.BYTES)
    parse_whole(repeats, "--repeats", 1, 1_000_000)
    opened = group.agree(partial(open_any, source, parse_runtime(runtime)))
    ranks = opened.ranks
    try:
        executable = group.agree(partial(Executable, opened, root, in_place))
        count, notes = _count(executable, wanted, element_bytes)
        call = group.agree(partial(executable.call, count, dtype, op, comm))
        faults = group.agree(partial(prove, opened)).findings if isinstance(opened, Schedule) else ()
        for placement in executable.placements:
            with np.errstate(all="ignore"):
                result = _trial(executable, call, group, placement, seed, repeats)
            if not result.ok:
                prefix = f"{placement_text(placement)}, " * (len(executable.placements) > 1)
                return replace(result, problem=f"{prefix}{result.problem}", notes=notes)
    except FaultError as fault:
        return RunResult(ok=False, ranks=ranks, problem=str(fault))
    if faults:
        return replace(
            result, ok=False, problem=f"these numbers came out right, but the schedule is faulty: {faults[0]}"
        )
    return replace(result, notes=notes)


def _count(executable: Executable, wanted: int | None, element_bytes: int) -> tuple[int, tuple[str, ...]]:
    """The elements in the vector, and what the user should know about that choice."""
    subject, notes = executable.subject, []
    window = None if isinstance(subject, Schedule) else subject.window
    size = wanted or min(
        _DEFAULT_BYTES, _DEFAULT_TOTAL_BYTES // subject.ranks, (window and window.largest) or _DEFAULT_BYTES
    )
    elements = -(-size // element_bytes)
    if wanted is None:
        elements = max(subject.chunks, elements - elements % executable.count_multiple)
    count = elements + -elements % executable.count_multiple
    if wanted and count * element_bytes != wanted:
        unit = executable.count_multiple * element_bytes
        notes.append(f"the size is rounded up to {size_text(count * element_bytes)}, a multiple of {unit} B")
    if window and count * element_bytes not in window:
        notes.append(f"a runtime would not choose this file for this size: it serves calls {window}")
    return count, tuple(notes)


def _trial(executable: Executable, call: Call, group: Group, in_place: bool, seed: int, repeats: int) -> RunResult:
    transport = group.transport(call.ranks)
    here = transport.ranks_here
    runner = group.agree(partial(executable.runner, call, transport, in_place, seed))
    inputs, outputs = (np.zeros((len(here), count), call.dtype) for count in (call.input_count, call.output_count))
    for row, rank in enumerate(here):
        inputs[row] = call.sample(rank, seed)
    ours = partial(runner.run, list(inputs), list(outputs))
    # The first run is the one checked: later ones find its results in their buffers.
    seconds = group.median_seconds(ours, 1)
    answer = group.reference(call, inputs)
    mpi_seconds = None if answer.collective is None else group.median_seconds(answer.collective, repeats)
    wrong = [
        _wrong(rank, "output", got, right)
        for rank, got, right in zip(here, outputs, answer.expected, strict=True)
        if call.has_result(rank)
    ]
    if kept := runner.kept_inputs():
        wrong += [_wrong(rank, "input", got, (data, None)) for rank, got, data in zip(here, kept, inputs, strict=True)]
    first = min(group.gather([each for each in wrong if each]), default=None)
    digests = group.gather([hashlib.sha256(output).digest() for output in outputs])
    if repeats > 1 or answer.collective:
        seconds = group.median_seconds(ours, repeats)
    transport.close()
    same_bits = len(set(digests)) == 1 if call.collective.same_everywhere else None
    result = RunResult(
        ok=not first, ranks=call.ranks, seconds=seconds, mpi_seconds=mpi_seconds, count=call.count, same_bits=same_bits
    )
    return replace(result, wrong_rank=first[0], wrong_element=first[1], problem=first[2]) if first else result


def _wrong(rank: int, buffer: str, got: Array, expected: reference.Expected) -> tuple[int, int, str] | None:
    element = reference.first_wrong(got, expected)
    if element is None:
        return None
    return (
        rank,
        element,
        f"rank {rank}, element {element} of the {buffer} is {got[element]!s}, and should be {expected[0][element]!s}",
    )
