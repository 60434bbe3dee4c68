"""The manual's script trains as it does without swingc."""

import re
import sys
from pathlib import Path
from unittest.mock import DEFAULT, patch

import torch
import torch._dynamo  # optimizers import it, slowly, so it is imported before the ranks are forked
import torch.distributed as dist
from torch.distributed.fsdp import MixedPrecisionPolicy, fully_shard

import swingc.torch
from swingc.execute.schedule_runner import ScheduleRunner

MANUAL = (Path(__file__).parents[2] / "docs/torch.md").read_text()
SCRIPT = re.search(r'^```python title="train.py"\n(.*?)^```', MANUAL, re.MULTILINE | re.DOTALL)[1]


def trained(script, dims):
    """Its two models' weights, their first weights, and how many schedules it ran. The job is joined already."""
    with (
        patch.multiple(dist, init_process_group=DEFAULT, destroy_process_group=DEFAULT),
        patch.object(sys, "argv", ["train.py", dims]),
        patch.object(ScheduleRunner, "run", autospec=True, side_effect=ScheduleRunner.run) as runs,
    ):
        exec(script, names := {})
    models = names["replicated"].parameters(), (each.full_tensor() for each in names["sharded"].parameters())
    return [torch.nn.utils.parameters_to_vector(each) for each in (*models, names["new_model"]().parameters())], runs


def case_the_manuals_script(dims, rank, ranks):
    (replicated, sharded, untrained), runs = trained(SCRIPT, dims)
    (*defaults, _), no_runs = trained(re.sub(r".*# swingc\n", "", SCRIPT), dims)
    assert (runs.call_count, no_runs.call_count) == (15, 0)  # three collectives in each of five steps
    assert (replicated - untrained).abs().max() > 0.05
    torch.testing.assert_close([replicated, sharded], defaults, rtol=0, atol=1e-6)
    dist.all_gather(replicas := [torch.empty_like(replicated) for _ in range(ranks)], replicated.detach())
    assert all(torch.equal(each, replicated) for each in replicas)


def case_hybrid_sharding_in_bfloat16(dims, rank, ranks):
    mesh = dist.init_device_mesh("cpu", (ranks // 2, 2), mesh_dim_names=("replicas", "shards"))
    gradients = []
    for torus in (None, swingc.torch.Torus(2, mesh.get_group("shards"))):
        torch.manual_seed(0)
        model = fully_shard(torch.nn.Linear(7, 3), mesh=mesh, mp_policy=MixedPrecisionPolicy(torch.bfloat16))
        if torus:
            model.set_custom_all_gather(swingc.torch.AllGather(torus))
            model.set_custom_reduce_scatter(swingc.torch.ReduceScatter())
        model(torch.arange(7.0) + rank).square().sum().backward()
        gradients.append(model.weight.grad.to_local())
    assert gradients[0].any()
    torch.testing.assert_close(*gradients)
