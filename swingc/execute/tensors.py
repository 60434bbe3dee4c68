"""Tensors as a runner's memory, and torch.distributed's sends and receives as its transport."""

from collections.abc import Callable, Sequence

import numpy as np
import torch
import torch.distributed as dist

from swingc.execute.memory import Buffer
from swingc.execute.process_groups import private_group
from swingc.execute.transport import Array

_OPERATORS: dict[str, Callable[..., torch.Tensor]] = {
    "sum": torch.add,
    "prod": torch.mul,
    "min": torch.minimum,
    "max": torch.maximum,
}


class Workspace:
    """Bytes on one device that only grow. Runners that never run at once can share them."""

    def __init__(self, device: torch.device) -> None:
        self.device, self._bytes = device, torch.empty(0, dtype=torch.uint8, device=device)

    def of(self, elements: int, dtype: torch.dtype) -> torch.Tensor:
        if self._bytes.numel() < (size := max(1, elements) * dtype.itemsize):
            self._bytes = torch.zeros(size, dtype=torch.uint8, device=self.device)
        return self._bytes[:size].view(dtype)


class TensorMemory:
    def __init__(self, workspace: Workspace, dtype: torch.dtype, op: str) -> None:
        self._workspace, self._dtype, self._operator = workspace, dtype, _OPERATORS[op]

    def workspace(self, elements: int) -> torch.Tensor:
        return self._workspace.of(elements, self._dtype)

    def combine(self, left: torch.Tensor, right: torch.Tensor, out: torch.Tensor) -> None:
        self._operator(left, right, out=out)

    def join(self, pieces: Sequence[torch.Tensor], out: torch.Tensor) -> None:
        torch.cat(tuple(pieces), out=out)

    def from_numpy(self, array: Array) -> torch.Tensor:
        return torch.from_numpy(array).to(self._workspace.device)

    def to_numpy(self, buffer: torch.Tensor) -> Array:
        return buffer.cpu().numpy()

    def synchronize(self) -> None:
        if self._workspace.device.type != "cpu":
            torch.accelerator.synchronize()


class OverTorch:
    """All that is posted before a wait goes in one batch, as NCCL requires. Data goes as bytes, so any dtype works."""

    def __init__(self, group: dist.ProcessGroup) -> None:
        self._group, self._global_ranks = private_group(group), dist.get_process_group_ranks(group)
        self.ranks_here = [dist.get_rank(group)]
        self._receives: list[dist.P2POp] = []
        self._sends: list[dist.P2POp] = []
        self._leaving: list[dist.Work] = []

    def send(self, src: int, dst: int, tag: int, data: Buffer) -> None:
        self._sends.append(dist.P2POp(dist.isend, _bytes(data), self._global_ranks[dst], self._group, tag))

    def expect(self, src: int, dst: int, tag: int, into: Buffer) -> None:
        self._receives.append(dist.P2POp(dist.irecv, _bytes(into), self._global_ranks[src], self._group, tag))

    def arrive(self) -> None:
        batch, receives = self._receives + self._sends, len(self._receives)
        self._receives, self._sends = [], []
        works = dist.batch_isend_irecv(batch) if batch else []
        # gloo gives a work for each operation, and NCCL may give one for the whole batch.
        awaited = receives if len(works) == len(batch) else len(works)
        self._leaving += works[awaited:]
        for work in works[:awaited]:
            work.wait()

    def settle(self) -> None:
        self.arrive()
        leaving, self._leaving = self._leaving, []
        for work in leaving:
            work.wait()

    def close(self) -> None:
        """The private group lasts as long as the caller's."""


def _bytes(data: Buffer) -> torch.Tensor:
    return torch.from_numpy(data.view(np.uint8)) if isinstance(data, np.ndarray) else data.view(torch.uint8)
