"""What a torch process group can send, and its private twin, on which swingc's messages travel."""

from contextlib import suppress
from datetime import timedelta
from weakref import WeakKeyDictionary

import torch
import torch.distributed as dist

_PRIVATE: "WeakKeyDictionary[dist.ProcessGroup, dist.ProcessGroup]" = WeakKeyDictionary()


def device_types(group: dist.ProcessGroup) -> list[str]:
    """Those between which the group can send, with the host's first. gloo sends from host memory alone."""
    backends = dict(pair.split(":") for pair in dist.get_backend_config(group).split(","))
    usable = (kind for kind, backend in backends.items() if kind == "cpu" or backend != "gloo")
    return sorted(usable, key=lambda kind: kind != "cpu")


def current_device(kind: str) -> torch.device:
    return torch.device(kind) if kind == "cpu" else torch.device(kind, torch.accelerator.current_device_index())


def private_group(group: dist.ProcessGroup) -> dist.ProcessGroup:
    """The same ranks, on which no message can meet one of the caller's. They must all ask for it together."""
    if group not in _PRIVATE:
        private = _twin(group)
        # NCCL needs every rank in a group's first call, and a schedule may leave ranks idle.
        for kind in device_types(group):
            dist.all_reduce(torch.zeros(1, device=current_device(kind)), group=private)
        _PRIVATE[group] = private
    return _PRIVATE[group]


def _twin(group: dist.ProcessGroup) -> dist.ProcessGroup:
    """Made by the group's own ranks alone, since the job's other ranks do not call swingc."""
    ranks, timeout = dist.get_process_group_ranks(group), _timeout(group)
    partial = len(ranks) < dist.get_world_size()
    if partial and group.bound_device_id:
        # After init_process_group(device_id=...), new_group splits NCCL's world, which takes every rank.
        twin = dist.split_group(group, [list(range(len(ranks)))], timeout)
    else:
        if partial:
            _level_group_counts(group)
        twin = dist.new_group(ranks, timeout, dist.get_backend(group), use_local_synchronization=partial)
    assert isinstance(twin, dist.ProcessGroup)
    return twin


def _timeout(group: dist.ProcessGroup) -> timedelta | None:
    with suppress(AttributeError):  # torch has no public way to ask for it
        return group._get_backend(torch.device(device_types(group)[0])).options._timeout
    return None


def _level_group_counts(group: dist.ProcessGroup) -> None:
    """torch names a group that only its members make by how many groups each is in, so they must be in as many."""
    mine = len(dist.distributed_c10d._world.pg_names)
    most = torch.tensor([mine], device=current_device(device_types(group)[0]))
    dist.all_reduce(most, dist.ReduceOp.MAX, group)
    for _ in range(int(most) - mine):
        dist.new_group([dist.get_rank()], backend=dist.get_backend(group), use_local_synchronization=True)
