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
_SOCKET_BYTES = 4 << 20  # the most that Linux buffers by default
_KNOWN_EVERYWHERE = {torch.bfloat16, torch.float16, torch.float32, torch.float64, torch.int32, torch.int64}


class Workspace:
    """Bytes on one device that only grow. Runners that never run at once can share them."""

    def __init__(self, device: torch.device) -> None:
        self.device, self._bytes = device, torch.empty(0, dtype=torch.uint8, device=device)
        self._views: dict[torch.dtype, torch.Tensor] = {}

    def of(self, elements: int, dtype: torch.dtype) -> torch.Tensor:
        """At least so many elements."""
        view = self._views.get(dtype)
        if view is None or view.numel() < elements:
            size = max(1, elements) * dtype.itemsize
            if self._bytes.numel() < size:
                self._bytes, self._views = torch.zeros(size, dtype=torch.uint8, device=self.device), {}
            view = self._views[dtype] = self._bytes[:size].view(dtype)
        return view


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
    """All that is posted before a wait goes in one batch, as NCCL requires."""

    def __init__(self, group: dist.ProcessGroup) -> None:
        self._group, self._global_ranks = private_group(group), dist.get_process_group_ranks(group)
        self.ranks_here = [dist.get_rank(group)]
        self._receives: list[dist.P2POp] = []
        self._sends: list[dist.P2POp] = []
        self._leaving: list[dist.Work] = []

    def send(self, src: int, dst: int, tag: int, data: Buffer) -> None:
        self._sends.append(dist.P2POp(dist.isend, _sendable(data), self._global_ranks[dst], self._group, tag))

    def expect(self, src: int, dst: int, tag: int, into: Buffer) -> None:
        self._receives.append(dist.P2POp(dist.irecv, _sendable(into), self._global_ranks[src], self._group, tag))

    def arrive(self) -> None:
        sends, receives, self._sends, self._receives = self._sends, self._receives, [], []
        # Only gloo minds the order. Its reader spins if data comes in while this thread writes, so sends go first,
        # unless they would fill the socket and hold up the notices of the receives behind them.
        sends_first = sum(each.tensor.nbytes for each in sends) <= _SOCKET_BYTES
        batch = sends + receives if sends_first else receives + sends
        works = dist.batch_isend_irecv(batch) if batch else []
        # gloo gives a work for each operation, and NCCL may give one for the whole batch.
        for index, work in enumerate(works):
            if len(works) == len(batch) and batch[index].op is dist.isend:
                self._leaving.append(work)
            else:
                work.wait()

    def settle(self) -> None:
        if self._sends or self._receives:
            self.arrive()
        leaving, self._leaving = self._leaving, []
        for work in leaving:
            work.wait()

    def close(self) -> None:
        """The private group lasts as long as the caller's."""


def _sendable(data: Array | torch.Tensor) -> torch.Tensor:
    """As bytes, unless every library knows its type."""
    if isinstance(data, np.ndarray):
        return torch.from_numpy(data.view(np.uint8))
    return data if data.dtype in _KNOWN_EVERYWHERE else data.view(torch.uint8)
