"""One rank in each process of an mpi4py communicator."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import Any

import numpy as np
from mpi4py import MPI

from swingc.execute.call import Call
from swingc.execute.group import Group, T
from swingc.execute.reference import Reference
from swingc.execute.transport import Array, Transport


class OverMpi:
    """Data goes as bytes, so that any dtype works. A private communicator keeps the caller's tags apart."""

    def __init__(self, comm: Any) -> None:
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


class MpiGroup(Group):
    def __init__(self, comm: Any) -> None:
        self._comm, self.process, self.processes = comm, comm.Get_rank(), comm.Get_size()

    def transport(self, ranks: int) -> Transport:
        return OverMpi(self._comm)

    def reference(self, call: Call, inputs: Array) -> Reference:
        comm, data, operator = self._comm, inputs[0], getattr(MPI, call.op.upper())
        if call.dtype == np.float16:
            data = data.astype(np.float32)  # MPI has no standard 16-bit float
        output = data.copy() if call.collective.starts_on == "root" else np.empty(call.output_count, data.dtype)
        collective: Callable[[], object] = {
            "allreduce": lambda: comm.Allreduce(data, output, operator),
            "reduce-scatter": lambda: comm.Reduce_scatter_block(data, output, operator),
            "reduce": lambda: comm.Reduce(data, output, operator, call.root),
            "allgather": lambda: comm.Allgather(data, output),
            "broadcast": lambda: comm.Bcast(output, call.root),
            "alltoall": lambda: comm.Alltoall(data, output),
        }[call.collective.name]
        collective()
        if not call.rounds:
            return Reference(lambda _: (output, None), collective=collective)
        magnitude = np.empty(call.count)
        comm.Allreduce(np.abs(data, dtype=np.float64), magnitude, operator)
        return Reference(lambda rank: (output, magnitude[call.output_part(rank)]), roundings=2, collective=collective)

    def gather(self, items: list[T]) -> list[T]:
        return [item for each in self._comm.allgather(items) for item in each]

    def barrier(self) -> None:
        self._comm.Barrier()

    def abort(self, status: int) -> None:
        self._comm.Abort(status)


group_of = MpiGroup


def world() -> AbstractContextManager[Any]:
    return nullcontext(MPI.COMM_WORLD)
