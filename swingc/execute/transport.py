"""How arrays get from rank to rank."""

from collections import defaultdict, deque
from collections.abc import Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


class Transport(Protocol):
    """Messages between two ranks under one tag arrive in order. No send waits for its receive."""

    @property
    def ranks_here(self) -> Sequence[int]: ...

    def send(self, src: int, dst: int, tag: int, data: Array) -> None:
        """The data must not change until `settle`."""

    def expect(self, src: int, dst: int, tag: int, into: Array) -> None:
        """The data is there after `arrive`."""

    def arrive(self) -> None: ...

    def settle(self) -> None:
        """Waits until all that was sent has left its buffer."""

    def close(self) -> None: ...


class Runner(Protocol):
    """A schedule or program made ready for one call. It takes an array for each rank in this process."""

    def run(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None: ...

    def kept_inputs(self) -> list[Array] | None:
        """Its own input buffers after a run, where the call must not have changed them."""


class InProcess:
    def __init__(self, ranks: int) -> None:
        self.ranks_here = range(ranks)
        self._sent: dict[tuple[int, int, int], deque[Array]] = defaultdict(deque)
        self._expected: list[tuple[tuple[int, int, int], Array]] = []

    def send(self, src: int, dst: int, tag: int, data: Array) -> None:
        self._sent[src, dst, tag].append(data)

    def expect(self, src: int, dst: int, tag: int, into: Array) -> None:
        self._expected.append(((src, dst, tag), into))

    def arrive(self) -> None:
        for key, into in self._expected:
            into[:] = self._sent[key].popleft()
        self._expected.clear()

    def settle(self) -> None:
        """Whatever has arrived has been copied."""

    def close(self) -> None:
        """It holds nothing but memory."""


class OverMpi:
    """Data goes as bytes, so that any dtype works. A private communicator keeps the caller's tags apart."""

    def __init__(self, comm: Any) -> None:
        from mpi4py import MPI

        self._comm, self._wait = comm.Dup(), MPI.Request.Waitall
        self.ranks_here = [comm.Get_rank()]
        self._sends: list[Any] = []
        self._receives: list[Any] = []

    def send(self, src: int, dst: int, tag: int, data: Array) -> None:
        self._sends.append(self._comm.Isend(data.view(np.uint8), dst, tag))

    def expect(self, src: int, dst: int, tag: int, into: Array) -> None:
        self._receives.append(self._comm.Irecv(into.view(np.uint8), src, tag))

    def arrive(self) -> None:
        self._wait(self._receives)
        self._receives.clear()

    def settle(self) -> None:
        self._wait(self._sends)
        self._sends.clear()

    def close(self) -> None:
        self._comm.Free()


def transport_for(ranks: int, comm: Any) -> Transport:
    return InProcess(ranks) if comm is None else OverMpi(comm)
