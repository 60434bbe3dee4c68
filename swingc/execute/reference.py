"""The right answer to a call: what it is, and how a result is held against it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from swingc.execute.call import OPERATORS, Call
from swingc.execute.transport import Array

Expected = tuple[Array, Array | None]  # a rank's output, and how far off each element may be


@dataclass(frozen=True)
class Reference:
    expected: list[Expected]  # for each rank in this process
    collective: Callable[[], object] | None = None  # the library's own, which gave that answer and can be timed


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


def first_wrong(got: Array, expected: Expected) -> int | None:
    wanted, slack = expected
    right = got == wanted if slack is None else np.abs(got - wanted) <= slack
    return None if right.all() else int(right.argmin())
