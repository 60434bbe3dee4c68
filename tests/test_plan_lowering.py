"""The MSCCL++ plans that compile writes. Each has passed the checker, or compile would raise."""

import json

import pytest
from support import saved

import swingc

COLLECTIVES = ["allreduce", "reduce-scatter", "allgather", "alltoall"]


def text_of(dims, collective="allreduce", **options):
    return swingc.compile(dims, collective, runtime="mscclpp", **options).text("plan")


def plan_of(dims, collective="allreduce", **options):
    return json.loads(text_of(dims, collective, **options))


def blocks_of(plan):
    return [block for gpu in plan["gpus"] for block in gpu["threadblocks"]]


@pytest.mark.parametrize("in_place", [True, False])
@pytest.mark.parametrize("collective", COLLECTIVES)
@pytest.mark.parametrize(("dims", "instances"), [("1", 1), ("2", 3), ("7", 1), ("3x2", 2)])
def test_a_plan_reads_back_as_right(dims, instances, collective, in_place):
    text = text_of(dims, collective, in_place=in_place, instances=instances)
    assert json.loads(text)["inplace"] == in_place
    assert swingc.verify(saved(text)).ok
