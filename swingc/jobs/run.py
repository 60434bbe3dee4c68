"""Runs a file on test data, and checks the numbers."""

import hashlib
import statistics
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, TypeVar

import numpy as np

from swingc import limits
from swingc.errors import FaultError, SwingcError
from swingc.execute import reference
from swingc.execute.call import Call
from swingc.execute.transport import Array, transport_for
from swingc.files import FilePath
from swingc.frontend.spelling import parse_positive_size, parse_runtime, parse_whole
from swingc.ir.schedule import Schedule
from swingc.jobs.load import open_any
from swingc.jobs.prepare import Job, numpy_dtype
from swingc.verifier.proof import prove
from swingc.words import placement_text, size_text

T = TypeVar("T")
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


@dataclass(frozen=True)
class _Team:
    """The processes of a run: one, or those of a communicator."""

    comm: Any

    def gather(self, items: list[T]) -> list[T]:
        return items if self.comm is None else [item for each in self.comm.allgather(items) for item in each]

    def agree(self, work: Callable[[], T]) -> T:
        """Work that sends no message. If it fails on any process, it fails on all, so none is left waiting."""
        if self.comm is None:
            return work()
        results, errors = [], []
        try:
            results.append(work())
        except SwingcError as error:
            errors.append((self.comm.Get_rank(), error))
        if errors := self.gather(errors):
            rank, first = errors[0]
            raise first if len(errors) == self.comm.Get_size() else type(first)(f"on rank {rank}: {first}")
        return results[0]

    def seconds(self, action: Callable[[], object], repeats: int) -> float:
        """The median of the slowest process's times."""
        times = []
        for _ in range(repeats):
            if self.comm is not None:
                self.comm.Barrier()
            start = time.perf_counter()
            action()
            times.append(time.perf_counter() - start)
        return float(statistics.median(map(max, zip(*self.gather([times]), strict=True))))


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
    team, element_bytes = _Team(comm), numpy_dtype(dtype).itemsize
    wanted = None if size is None else parse_positive_size(size)
    parse_whole(seed, "--seed", 0, limits.BYTES)
    parse_whole(repeats, "--repeats", 1, 1_000_000)
    opened = team.agree(partial(open_any, source, parse_runtime(runtime)))
    ranks = opened.ranks
    try:
        job = team.agree(partial(Job, opened, root, in_place))
        count, notes = _count(job, wanted, element_bytes)
        call = team.agree(partial(job.call, count, dtype, op, comm))
        faults = team.agree(partial(prove, opened)).findings if isinstance(opened, Schedule) else ()
        for placement in job.placements:
            with np.errstate(all="ignore"):
                result = _trial(job, call, team, placement, seed, repeats)
            if not result.ok:
                prefix = f"{placement_text(placement)}, " * (len(job.placements) > 1)
                return replace(result, problem=f"{prefix}{result.problem}", notes=notes)
    except FaultError as fault:
        return RunResult(ok=False, ranks=ranks, problem=str(fault))
    if faults:
        return replace(
            result, ok=False, problem=f"these numbers came out right, but the schedule is faulty: {faults[0]}"
        )
    return replace(result, notes=notes)


def _count(job: Job, wanted: int | None, element_bytes: int) -> tuple[int, tuple[str, ...]]:
    """The elements in the vector, and what the user should know about that choice."""
    subject, notes = job.subject, []
    window = None if isinstance(subject, Schedule) else subject.window
    size = wanted or min(
        _DEFAULT_BYTES, _DEFAULT_TOTAL_BYTES // subject.ranks, (window and window.largest) or _DEFAULT_BYTES
    )
    elements = -(-size // element_bytes)
    if wanted is None:
        elements = max(subject.chunks, elements - elements % job.count_multiple)
    count = elements + -elements % job.count_multiple
    if wanted and count * element_bytes != wanted:
        unit = job.count_multiple * element_bytes
        notes.append(f"the size is rounded up to {size_text(count * element_bytes)}, a multiple of {unit} B")
    if window and count * element_bytes not in window:
        notes.append(f"a runtime would not choose this file for this size: it serves calls {window}")
    return count, tuple(notes)


def _trial(job: Job, call: Call, team: _Team, in_place: bool, seed: int, repeats: int) -> RunResult:
    transport = transport_for(call.ranks, team.comm)
    here = transport.ranks_here
    runner = team.agree(partial(job.runner, call, transport, in_place, seed))
    inputs, outputs = (np.zeros((len(here), count), call.dtype) for count in (call.input_count, call.output_count))
    for row, rank in enumerate(here):
        inputs[row] = call.sample(rank, seed)
    ours = partial(runner.run, list(inputs), list(outputs))
    # The first run is the one checked: later ones find its results in their buffers.
    seconds, mpi_seconds = team.seconds(ours, 1), None
    if team.comm is None:
        expected = list(reference.direct(call, inputs))
    else:
        theirs, answer = reference.by_mpi(call, team.comm, inputs[0])
        theirs()
        expected, mpi_seconds = [answer], team.seconds(theirs, repeats)
    wrong = [
        _wrong(rank, "output", got, right)
        for rank, got, right in zip(here, outputs, expected, strict=True)
        if call.has_result(rank)
    ]
    if kept := runner.kept_inputs():
        wrong += [_wrong(rank, "input", got, (data, None)) for rank, got, data in zip(here, kept, inputs, strict=True)]
    first = min(team.gather([each for each in wrong if each]), default=None)
    digests = team.gather([hashlib.sha256(output).digest() for output in outputs])
    if repeats > 1 or team.comm is not None:
        seconds = team.seconds(ours, repeats)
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
