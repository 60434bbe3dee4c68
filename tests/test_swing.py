"""The paper's own examples, and what it promises for every shape."""

import math
import random

import numpy as np
import pytest
from support import COLLECTIVES, peers, schedule_of

import swingc
from swingc.ir.schedule import chunks_sent, each_step


def test_first_step_on_4x4_uses_all_four_neighbours():
    schedule = schedule_of("4x4")
    assert [peers(schedule, 0, 0, part) for part in range(4)] == [[1], [3], [4], [12]]


def test_ring_of_16_swings_by_1_1_3_5_and_halves():
    schedule = schedule_of(16, ports=1)
    assert [peers(schedule, 0, step)[0] for step in range(8)] == [1, 15, 3, 11, 11, 3, 15, 1]
    assert [peers(schedule, 1, step)[0] for step in range(4)] == [0, 2, 14, 6]
    assert [len(op.chunks) for op in schedule.operations(0) if op.kind == "send"] == [8, 4, 2, 1, 1, 2, 4, 8]


def test_odd_rank_of_7_trades_single_blocks_with_3_2_and_1_ranks():
    schedule = schedule_of(7)
    assert [peers(schedule, 6, step, part=0) for step in range(3)] == [[0, 1, 2], [3, 4], [5]]
    assert [peers(schedule, 6, step, part=1) for step in range(3)] == [[0, 4, 5], [2, 3], [1]]
    assert {len(op.chunks) for op in schedule.operations(6)} == {1}


def test_last_step_on_2x4_is_horizontal_in_every_part():
    schedule = schedule_of("2x4", "reduce-scatter")
    by_part = [[peers(schedule, 0, step, part)[0] for step in range(3)] for part in range(4)]
    assert by_part == [[1, 4, 3], [3, 4, 1], [4, 1, 3], [4, 3, 1]]


def random_shape(seed):
    pick = random.Random(seed)
    while math.prod(dims := [pick.randint(1, 14) for _ in range(pick.randint(1, 4))]) > 300:
        pass
    return dims


@pytest.mark.parametrize("seed", range(40))
def test_bandwidth_optimal_on_random_shapes(seed):
    dims = random_shape(seed)
    ranks = math.prod(dims)
    for collective, phases in (("allreduce", 2), ("reduce-scatter", 1), ("allgather", 1)):
        compiled = swingc.compile(dims, collective)
        schedule = compiled.schedule
        assert set(chunks_sent(schedule) * ranks) == {phases * (ranks - 1) * schedule.chunks}
        assert schedule.steps <= phases * sum(math.ceil(math.log2(side)) for side in dims)
        assert compiled.ranks_round_alike


@pytest.mark.parametrize("dims", ["16", "8x4", "4x2x8"])
def test_each_message_is_one_range_on_powers_of_two(dims):
    assert all(len(step) == len(step.traffic().src) for step in each_step(schedule_of(dims)))


@pytest.mark.parametrize(
    ("dims", "steps", "alike"), [("4x4", 4, True), ("8", 3, False), ("6", 4, True), ("3x9", 8, False)]
)
def test_latency_optimal_steps_and_rounding(dims, steps, alike):
    compiled = swingc.compile(dims, algorithm="swing-lat")
    assert (compiled.schedule.steps, compiled.ranks_round_alike) == (steps, alike)


@pytest.mark.parametrize("collective", ["reduce-scatter", "allgather"])
def test_both_names_give_one_schedule_for_sliced_collectives(collective):
    bandwidth, latency = (schedule_of("3x4", collective, algorithm=name) for name in ("swing-bw", "swing-lat"))
    assert list(each_step(bandwidth)) == list(each_step(latency))


def test_latency_optimal_broadcast_is_a_tree():
    schedule = schedule_of("3x5", "broadcast", algorithm="swing-lat", root=7, ports=1)
    receivers = np.concatenate([step.dst for step in each_step(schedule)])
    assert sorted(receivers) == [rank for rank in range(15) if rank != 7]


@pytest.mark.parametrize("collective", COLLECTIVES)
def test_sides_of_one_change_nothing(collective):
    assert list(each_step(schedule_of("1x6x1", collective))) == list(each_step(schedule_of(6, collective)))
