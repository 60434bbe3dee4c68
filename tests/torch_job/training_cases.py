"""The manual's script trains as it does without swingc."""

import re
import sys
from pathlib import Path
from unittest.mock import DEFAULT, patch

import torch
import torch._dynamo  # optimizers import it, slowly, so it is imported before the ranks are forked
import torch.distributed as dist
import torch.distributed.fsdp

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
