"""The checker of plans against runs on numbers, over seeded mutations."""

import copy
import json
import random
from collections import Counter

import pytest
from oracle_plan import goes_wrong
from small_plans import NOP, RIGHT, report_on

import swingc


def written(dims, collective, **options):
    return json.loads(swingc.compile(dims, collective, runtime="mscclpp", **options).text("plan"))


def mutated(plan, pick):
    """One change to a block, on one rank or on all. Its ops stay well formed."""
    plan = copy.deepcopy(plan)
    number, choice, at, by = pick.randrange(8), pick.randrange(5), pick.random(), pick.choice([-1, 1])
    for gpu in pick.choice([plan["gpus"], [pick.choice(plan["gpus"])]]):
        ops = gpu["threadblocks"][number % len(gpu["threadblocks"])]["ops"]
        position = int(at * len(ops))
        op = ops.pop(position)
        if choice == 1:
            ops.insert(max(0, position + by), op)
        elif choice == 2:
            ops[position:position] = [op, copy.deepcopy(op) if by > 0 else NOP]
        elif choice > 2:
            for entry in op.get("src_buff" if choice == 3 else "dst_buff", [])[-1:]:
                entry["index"] = max(0, entry["index"] + by)
            ops.insert(position, op)
    return plan


@pytest.mark.parametrize("in_place", [True, False])
@pytest.mark.parametrize("collective", ["allreduce", "reduce-scatter", "allgather", "alltoall"])
def test_written_plans_run_right(collective, in_place):
    assert not goes_wrong(written("3x2", collective, in_place=in_place, ports=2, power_of_two_chunks=False), seeds=1)


def test_no_plan_that_passes_goes_wrong_and_most_that_fail_do():
    # The oracle has no block groups, and does not swap the offsets of a get.
    samples = [plan for name, plan in RIGHT.items() if name not in ("block group", "allgather")]
    samples += [written(2, "allreduce", ports=1), written(3, "allgather", ports=1, in_place=False)]
    pick, tally = random.Random(0), Counter()
    for _ in range(120):
        plan = mutated(pick.choice(samples), pick)
        report = report_on(plan)
        if report.ok:
            assert not goes_wrong(plan, seeds=4), plan
            tally["right"] += 1
        elif {each.kind for each in report.findings} & {"race", "deadlock", "result"}:
            tally["seen" if goes_wrong(plan, seeds=12) else "unseen"] += 1
    assert min(tally["right"], tally["seen"]) > 25
    assert tally["unseen"] < tally["seen"] / 5
