"""A stand-in for NCCL's sends and receives. gloo carries the bytes, but forgives nothing.

- Tags are dropped, so messages match by order alone. Both ends must have the same count and type.
- A batch gives one work. Nothing moves until that is awaited, and then its sends too must meet their receives.
- Until then a receive's buffer holds rubbish, and a send's must not change or be received into.
- A group's first call must be one that all ranks make, and the caller's own group is not used.
"""

from collections import deque
from contextlib import contextmanager
from unittest.mock import patch

import torch
import torch.distributed as dist


class Strict:
    def __init__(self):
        self.joined, self.queued, self.messages = set(), deque(), 0
        self._all_reduce = dist.all_reduce

    def all_reduce(self, tensor, op=dist.ReduceOp.SUM, group=None):
        self.joined.add(group)
        self._all_reduce(tensor, op, group)

    def batch_isend_irecv(self, operations):
        assert operations, "an empty batch"
        for each in operations:
            assert each.group in self.joined, "a first call that not all ranks make"
            assert each.group is not dist.group.WORLD, "the caller's own group"
            assert each.tensor.is_contiguous() and each.tensor.numel(), "a strided or empty tensor"
        self.messages += len(operations)
        self.queued.append(batch := _Batch(operations, self.queued))
        return [batch]


class _Batch:
    def __init__(self, operations, queued):
        self._operations, self._queued = operations, queued
        self._posted = [(each.tensor, each.tensor.clone()) for each in operations if each.op is dist.isend]
        for each in operations:
            if each.op is dist.irecv:
                each.tensor.fill_(91)

    def wait(self):
        """Batches run one after another, in the order of their posting."""
        while self in self._queued:
            self._queued.popleft().move()

    def move(self):
        assert all(torch.equal(*pair) for pair in self._posted), "a buffer changed while it was being sent"
        own = [torch.tensor([each.tensor.numel(), each.tensor.element_size()]) for each in self._operations]
        sizes = [size.clone() for size in own]
        self._exchange(sizes)
        assert all(map(torch.equal, own, sizes)), "unequal counts"
        self._exchange([each.tensor for each in self._operations])

    def _exchange(self, tensors):
        pairs = zip(self._operations, tensors, strict=True)
        for work in [each.op(tensor, each.peer, each.group) for each, tensor in pairs]:
            work.wait()


@contextmanager
def nccl_rules():
    strict = Strict()
    with patch.multiple(dist, all_reduce=strict.all_reduce, batch_isend_irecv=strict.batch_isend_irecv):
        yield strict
    assert not strict.queued, "a batch that nobody waited for"
