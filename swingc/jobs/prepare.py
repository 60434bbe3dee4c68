"""Plans: a schedule or program made ready to run on the caller's arrays, again and again."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from swingc import limits
from swingc.errors import InputError
from swingc.execute.call import OPERATORS, Call
from swingc.execute.group import Group
from swingc.execute.schedule_runner import ScheduleRunner
from swingc.execute.table import group_of, library_of
from swingc.execute.transport import Runner, Transport
from swingc.files import FilePath
from swingc.frontend.spelling import parse_choice, parse_dtype, parse_runtime, parse_whole
from swingc.ir.collective import COLLECTIVES
from swingc.ir.schedule import Schedule, collective_of
from swingc.jobs.load import open_any
from swingc.jobs.proofs import proved
from swingc.targets.interface import Program
from swingc.words import placement_text


def numpy_dtype(given: DTypeLike) -> np.dtype[Any]:
    name = parse_dtype(given)
    if name in ("bfloat16", "float8"):
        raise InputError(f"numpy has no {name}, so it cannot be run. float16 is the nearest.")
    return np.dtype(name)


class Executable:
    """A schedule or program that can be started, with the choices that do not depend on the data."""

    def __init__(self, opened: Schedule | Program, root: int, in_place: bool | None) -> None:
        self.subject = opened
        if isinstance(self.subject, Schedule):
            self.root, self.placements = self.subject.root, [False]
            self.count_multiple = self.subject.ranks if collective_of(self.subject).sliced else 1
            return
        self.subject.check_runnable()
        self.root, self.count_multiple = (parse_whole(root, "root", 0, self.subject.ranks - 1), self.subject.chunks)
        self.placements = [each for each in self.subject.placements if in_place in (None, each)]
        if not self.placements:
            raise InputError(f"the file does not claim to work {placement_text(bool(in_place))}")

    def call(self, count: int, dtype: DTypeLike, op: str, comm: Any) -> Call:
        ranks = self.subject.ranks
        if comm is not None and (processes := group_of(comm).processes) != ranks:
            raise InputError(
                f"the file is for {ranks} ranks, but the job has {processes} processes. "
                f"Use {library_of(comm).launcher} {ranks}."
            )
        if parse_whole(count, "the element count", 0, limits.BYTES) % self.count_multiple:
            raise InputError(
                f"the vector's element count must be a multiple of {self.count_multiple}, and {count} is not"
            )
        return Call(
            COLLECTIVES[self.subject.collective],
            ranks,
            count,
            numpy_dtype(dtype),
            parse_choice(op, OPERATORS, "operator"),
            self.root,
        )

    def runner(self, call: Call, transport: Transport, in_place: bool, seed: int) -> Runner:
        if isinstance(self.subject, Schedule):
            return ScheduleRunner(self.subject, call, transport)
        return self.subject.runner(call, transport, in_place, seed)


class Plan:
    """Buffers and a list of operations, made once by `prepare`. One run at a time."""

    def __init__(self, executable: Executable, call: Call, group: Group, seed: int) -> None:
        self._call, self._local = call, group.holds_all_ranks
        self._transport = group.transport(call.ranks)
        self._runner = executable.runner(call, self._transport, executable.placements[0], seed)

    def run(self, data: ArrayLike, out: NDArray[Any] | None = None) -> NDArray[Any]:
        """In one process `data` has a row for each rank; on a communicator it is this rank's array.

        `out` may be `data` itself. Ranks that get no result leave it as it is, or return zeros.
        """
        call, rows = self._call, (self._call.ranks,) * self._local
        inputs = np.asarray(data)
        outputs = np.zeros((*rows, call.output_count), call.dtype) if out is None else out
        for name, array, count in (("data", inputs, call.input_count), ("out", outputs, call.output_count)):
            if array.shape != (*rows, count) or array.dtype != call.dtype:
                raise InputError(
                    f"{name} must be {call.dtype} of shape {(*rows, count)}, not {array.dtype} of shape {array.shape}"
                )
        self._runner.run(list(inputs) if self._local else [inputs], list(outputs) if self._local else [outputs])
        return outputs

    def close(self) -> None:
        """Frees the plan's private communicator. All its ranks must call this together."""
        self._transport.close()


def prepare(
    source: FilePath | Schedule,
    count: int,
    dtype: DTypeLike = "float32",
    op: str = "sum",
    *,
    comm: Any = None,
    root: int = 0,
    in_place: bool | None = None,
    runtime: str | None = None,
    seed: int = 0,
) -> Plan:
    """`count` is the elements in the whole vector, and `comm` an mpi4py communicator whose ranks all call this.

    A schedule is proved first. The last four arguments apply to XML alone.
    """
    opened = open_any(source, parse_runtime(runtime))
    if isinstance(opened, Schedule):
        proved(opened)
    executable = Executable(opened, root, in_place)
    return Plan(executable, executable.call(count, dtype, op, comm), group_of(comm), seed)
