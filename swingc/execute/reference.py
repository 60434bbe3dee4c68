"""The right answer to a call: computed directly, or by MPI's own collective."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from swingc.execute.call import OPERATORS, Call
from swingc.execute.transport import Array

Expected = tuple[Array, Array | None]  # a rank's output, and how far off each element may be


def direct(call: Call, inputs: Array) -> Iterator[Expected]:
    """Each rank's expected output. Floats are combined in the widest type there is."""
    slack = None
    if call.rounds:
        whole = OPERATORS[call.op].reduce(
            inputs, axis=0, dtype=np.longdouble if call.dtype.itemsize == 8 else np.float64
        )
        slack = call.tolerance(np.abs(inputs).sum(axis=0, dtype=np.float64) if call.op == "sum" else np.abs(whole))
    elif call.collective.reduces:
        whole = OPERATORS[call.op].reduce(inputs, axis=0, dtype=call.dtype)
    else:
        whole = inputs[call.root] if call.collective.starts_on == "root" else inputs.ravel()
    for rank in range(call.ranks):
        part = call.output_part(rank)
        if call.collective.transposes:
            yield inputs[:, call.own(rank)].ravel(), None
        else:
            yield whole[part], None if slack is None else slack[part]


def by_mpi(call: Call, comm: Any, data: Array) -> tuple[Callable[[], object], Expected]:
    """MPI's collective, to be called and timed, and the output that it fills."""
    from mpi4py import MPI

    if call.dtype == np.float16:
        data = data.astype(np.float32)  # MPI has no standard 16-bit float
    operator = getattr(MPI, call.op.upper())
    output = data.copy() if call.collective.starts_on == "root" else np.empty(call.output_count, data.dtype)
    collective: Callable[[], object] = {
        "allreduce": lambda: comm.Allreduce(data, output, operator),
        "reduce-scatter": lambda: comm.Reduce_scatter_block(data, output, operator),
        "reduce": lambda: comm.Reduce(data, output, operator, call.root),
        "allgather": lambda: comm.Allgather(data, output),
        "broadcast": lambda: comm.Bcast(output, call.root),
        "alltoall": lambda: comm.Alltoall(data, output),
    }[call.collective.name]
    if not call.rounds:
        return collective, (output, None)
    magnitude = np.empty(call.count)
    comm.Allreduce(np.abs(data, dtype=np.float64), magnitude, operator)
    part = call.output_part(comm.Get_rank())
    # MPI's answer is rounded too.
    return collective, (output, 2 * call.tolerance(magnitude[part]))


def first_wrong(got: Array, expected: Expected) -> int | None:
    wanted, slack = expected
    right = got == wanted if slack is None else np.abs(got - wanted) <= slack
    return None if right.all() else int(right.argmin())
