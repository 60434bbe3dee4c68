"""What DistributedDataParallel and FSDP2 take in place of their own collectives."""

from collections.abc import Sequence
from typing import Any

import torch
import torch.distributed as dist
from torch._C._distributed_c10d import GradBucket  # dist.GradBucket, which torch exports without a type

from swingc.errors import InputError
from swingc.ir.collective import ALLGATHER, ALLREDUCE, REDUCE_SCATTER
from swingc.torch.arguments import Arguments
from swingc.torch.collectives import Group, call
from swingc.torch.queue import finished
from swingc.torch.torus import Torus, torus_of
from swingc.words import ranks_text


def allreduce_hook(group: Group, bucket: GradBucket) -> torch.futures.Future[torch.Tensor]:
    """Averages gradients: `model.register_comm_hook(group, allreduce_hook)`, with the model's group or its Torus."""
    torus, gradients = torus_of(group), bucket.buffer()
    gradients.div_(len(torus._global_ranks))  # before the sum, which in float16 could overflow
    return torus._start(Arguments(ALLREDUCE, gradients, gradients, dist.ReduceOp.SUM), trusted=True) or finished(
        gradients
    )


class _ForFsdp:
    """FSDP2's own base classes are private, and it asks only for these methods."""

    def __init__(self, torus: Torus | None = None) -> None:
        """`torus` has the ranks over which FSDP shards. By default they are taken as a ring."""
        if torus is not None and not isinstance(torus, Torus):
            raise InputError(f"FSDP names the process group itself, so give a Torus or nothing, not {torus!r}")
        self._torus = torus

    def allocate(self, size: Sequence[int], *, dtype: torch.dtype, device: torch.device) -> torch.Tensor:
        return torch.empty(tuple(size), dtype=dtype, device=device)

    def _call(self, arguments: Arguments, group: dist.ProcessGroup, async_op: bool) -> dist.Work | None:
        if self._torus and (ranks := dist.get_process_group_ranks(group)) != self._torus._global_ranks:
            raise InputError(
                f"FSDP shards over {ranks_text(ranks)}, but the Torus has {ranks_text(self._torus._global_ranks)}. "
                "Make it with the process group of the mesh's sharding dimension."
            )
        return call(arguments, self._torus or group, async_op, trusted=True)


class AllGather(_ForFsdp):
    """For `module.set_custom_all_gather`."""

    def __call__(
        self, output_tensor: torch.Tensor, input_tensor: torch.Tensor, group: dist.ProcessGroup, async_op: bool = False
    ) -> dist.Work | None:
        return self._call(Arguments(ALLGATHER, output_tensor, input_tensor), group, async_op)


class ReduceScatter(_ForFsdp):
    """For `module.set_custom_reduce_scatter`."""

    def __call__(
        self,
        output_tensor: torch.Tensor,
        input_tensor: torch.Tensor,
        group: dist.ProcessGroup,
        op: Any,
        async_op: bool = False,
    ) -> dist.Work | None:
        return self._call(Arguments(REDUCE_SCATTER, output_tensor, input_tensor, op), group, async_op)
