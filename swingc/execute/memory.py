"""Where data lives, and the arithmetic there. Arrays and tensors slice and assign alike; this is the rest."""

from collections.abc import Sequence
from typing import Any, Protocol, TypeAlias

import numpy as np

from swingc.arrays import Ints
from swingc.execute.call import OPERATORS, Call
from swingc.execute.transport import Array

Buffer: TypeAlias = Any  # a flat numpy array or tensor


class Memory(Protocol):
    """For one element type and one operator."""

    def workspace(self, elements: int) -> Buffer:
        """At least this large. It is allocated once, and its contents need not last from one run to the next."""

    def combine(self, left: Buffer, right: Buffer, out: Buffer) -> None: ...

    def join(self, pieces: Sequence[Buffer], out: Buffer) -> None: ...

    def from_numpy(self, array: Array | Ints) -> Buffer:
        """On the host it shares the array's memory."""

    def to_numpy(self, buffer: Buffer) -> Array: ...

    def synchronize(self) -> None:
        """Waits for work that a device has only queued."""


class HostMemory:
    def __init__(self, call: Call) -> None:
        self._operator, self._workspace = OPERATORS[call.op], np.zeros(0, call.dtype)

    def workspace(self, elements: int) -> Array:
        if len(self._workspace) < elements:
            self._workspace = np.zeros(elements, self._workspace.dtype)
        return self._workspace

    def combine(self, left: Array, right: Array, out: Array) -> None:
        self._operator(left, right, out=out)

    def join(self, pieces: Sequence[Array], out: Array) -> None:
        np.concatenate(pieces, out=out)

    def from_numpy(self, array: Array) -> Array:
        return array

    def to_numpy(self, buffer: Array) -> Array:
        return buffer

    def synchronize(self) -> None:
        """numpy queues nothing."""
