"""Tells every rank whether all ranks hold the same number."""

import numpy as np
import torch
import torch.distributed as dist

from swingc.execute.process_groups import current_device, device_types


class Agreement:
    """It precedes every call, so its buffer is made once, and is on the host if the group can send from there."""

    def __init__(self, group: dist.ProcessGroup) -> None:
        self._group, self._numbers = group, np.zeros(2, np.int64)
        self._on_host = torch.from_numpy(self._numbers)
        self._tensor = self._on_host.to(current_device(device_types(group)[0]))

    def all_have(self, number: int) -> bool:
        self._numbers[:] = number, -number  # so that one maximum gives both the highest and the lowest
        on_a_device = self._tensor is not self._on_host
        if on_a_device:
            self._tensor.copy_(self._on_host)
        dist.all_reduce(self._tensor, dist.ReduceOp.MAX, self._group)
        highest, negated_lowest = self._tensor.tolist() if on_a_device else self._numbers.tolist()
        return bool(highest == -negated_lowest)
