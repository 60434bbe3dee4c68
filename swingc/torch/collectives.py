"""The collectives, with the names and arguments of torch.distributed's. `group` may also be a Torus."""

from collections.abc import Sequence
from datetime import timedelta
from typing import Any

import torch
import torch.distributed as dist
from torch.distributed import ReduceOp

from swingc.ir.collective import ALLGATHER, ALLREDUCE, ALLTOALL, BROADCAST, REDUCE, REDUCE_SCATTER
from swingc.torch.arguments import Arguments
from swingc.torch.queue import finished
from swingc.torch.torus import Torus, torus_of

Group = Torus | dist.ProcessGroup | None


class _Work(dist.Work):
    """On the host the call has already finished. On a device `wait` orders the current stream after it."""

    def __init__(self, future: torch.futures.Future[torch.Tensor]) -> None:
        super().__init__()
        self._future = future

    def wait(self, timeout: timedelta | None = None) -> bool:
        self._future.wait()
        return True

    def is_completed(self) -> bool:
        return self._future.done()

    def get_future(self) -> torch.futures.Future[list[torch.Tensor]]:
        return self._future.then(lambda done: [done.value()])


def outside(group: object) -> bool:
    """As in torch, a rank that is not in the group takes no part."""
    return isinstance(group, int) and group == dist.GroupMember.NON_GROUP_MEMBER


def call(arguments: Arguments, group: Group, async_op: bool, trusted: bool = False) -> dist.Work | None:
    if outside(group):
        return None
    future = torus_of(group)._start(arguments, trusted)
    if async_op:
        return _Work(future or finished(arguments.output))
    if future:
        future.wait()
    return None


def all_reduce(
    tensor: torch.Tensor, op: Any = ReduceOp.SUM, group: Group = None, async_op: bool = False
) -> dist.Work | None:
    """Leaves on every rank the combination of all ranks' tensors."""
    return call(Arguments(ALLREDUCE, tensor, tensor, op), group, async_op)


def reduce_scatter_single(
    output: torch.Tensor, input: torch.Tensor, op: Any = ReduceOp.SUM, group: Group = None, async_op: bool = False
) -> dist.Work | None:
    """Gives rank r the r-th equal slice of the combination of all ranks' inputs."""
    return call(Arguments(REDUCE_SCATTER, output, input, op), group, async_op)


def all_gather_single(
    output_tensor: torch.Tensor, input_tensor: torch.Tensor, group: Group = None, async_op: bool = False
) -> dist.Work | None:
    """Gives every rank all ranks' inputs, in rank order."""
    return call(Arguments(ALLGATHER, output_tensor, input_tensor), group, async_op)


def all_to_all_single(
    output: torch.Tensor,
    input: torch.Tensor,
    output_split_sizes: Sequence[int] | None = None,
    input_split_sizes: Sequence[int] | None = None,
    group: Group = None,
    async_op: bool = False,
) -> dist.Work | None:
    """Slice j of rank i's input becomes slice i of rank j's output. The slices must be equal."""
    return call(Arguments(ALLTOALL, output, input, splits=(output_split_sizes, input_split_sizes)), group, async_op)


def broadcast(
    tensor: torch.Tensor,
    src: int | None = None,
    group: Group = None,
    async_op: bool = False,
    group_src: int | None = None,
) -> dist.Work | None:
    """Copies the root's tensor to every rank. `src` is a global rank."""
    return call(Arguments(BROADCAST, tensor, tensor, root=src, group_root=group_src), group, async_op)


def reduce(
    tensor: torch.Tensor,
    dst: int | None = None,
    op: Any = ReduceOp.SUM,
    group: Group = None,
    async_op: bool = False,
    group_dst: int | None = None,
) -> dist.Work | None:
    """Leaves the combination of all ranks' tensors on the root, and the others' as they are. `dst` is a global rank."""
    return call(Arguments(REDUCE, tensor, tensor, op, dst, group_dst), group, async_op)


# torch's earlier names for the two.
all_gather_into_tensor = all_gather_single
reduce_scatter_tensor = reduce_scatter_single
