"""The schedule verifier against a naive judge, on random schedules and on damaged compiled ones."""

import itertools
import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from oracle_schedule import judge
from support import COLLECTIVES, schedule_of, with_step
from test_verifier import by_hand, changed, doubled, dropped, straight_alltoall

from swingc.ir.schedule import each_step
from swingc.ir.step import stored
from swingc.verifier import ranges
from swingc.verifier.proof import prove
from swingc.verifier.ranges import GrowingSet, Ranges
from swingc.verifier.segments import Layers, Segments


@pytest.fixture(autouse=True)
def with_many_layers(monkeypatch):
    """So that these small states are split as a large one is."""
    monkeypatch.setattr(ranges, "SHORT", 0)
    monkeypatch.setattr(ranges, "GROWTH", 1)


def compared(schedule):
    proof = prove(schedule)
    verdict = "wrong" if proof.findings else "right" if proof.ranks_round_alike else "rounds apart"
    assert verdict == judge(schedule)
    return verdict


def with_steps(schedule, steps):
    return replace(schedule, groups=tuple(map(stored, steps)))


def damaged(schedule, pick):
    steps = list(each_step(schedule))
    if pick.random() < 0.2:
        steps.insert(pick.randrange(len(steps)), steps.pop(pick.randrange(len(steps))))
        return with_steps(schedule, steps)
    number = pick.choice([number for number, step in enumerate(steps) if len(step)])
    row, rank, by = pick.randrange(len(steps[number])), pick.randrange(schedule.ranks), pick.choice([-1, 1])
    changes = [
        dropped(row),
        doubled(row),
        changed(row, dst=rank),
        changed(row, src=rank),
        changed(row, start=steps[number].start[row] + by),
        changed(row, count=steps[number].count[row] + 1),
        changed(row, turn=steps[number].turn[row] + by),
        lambda step: step.as_copy(),
        lambda step: replace(step, op="reduce", turn=step.src + 1),
    ]
    return with_step(schedule, number, pick.choice(changes))


@pytest.mark.parametrize("collective", COLLECTIVES)
@pytest.mark.parametrize("algorithm", ["swing-bw", "swing-lat", "trivance-bw"])
def test_damaged_schedules(algorithm, collective):
    pick = random.Random(algorithm + collective)
    schedule = schedule_of("2x3", collective, algorithm=algorithm, ports=1)
    assert compared(schedule) != "wrong"
    assert Counter(compared(damaged(schedule, pick)) for _ in range(30))["wrong"] >= 10


def test_damaged_alltoalls():
    pick, schedule = random.Random(0), straight_alltoall((2, 3), [4, 0, 3, 5, 1, 2], range(12))
    verdicts = Counter(compared(damaged(schedule, pick)) for _ in range(60))
    assert min(verdicts["wrong"], verdicts["right"]) >= 10


def random_allreduce(pick):
    """Each half of the vector takes random moves until all ranks have its sum. A few moves count a rank twice."""
    ranks, steps = pick.randint(2, 4), []
    for start in (0, 2):
        held, everyone = [{rank} for rank in range(ranks)], set(range(ranks))
        for _ in range(60):
            a, b = pick.sample(range(ranks), 2)
            there, back = (a, b, start, 2, pick.choice([-1, 1])), (b, a, start, 2, 1)
            if held[a] and held[b] and (not held[a] & held[b] or pick.random() < 0.01):
                both_ways = pick.random() < 0.6
                steps.append(("reduce", [there, back] if both_ways else [there]))
                held[b] = held[a] | held[b]
                held[a] = held[b] if both_ways else set()
            elif held[a] > held[b]:
                steps.append(("copy", [there]))
                held[b] = held[a]
            if all(each == everyone for each in held):
                break
    return by_hand(ranks, *steps, chunks=4)


def test_random_schedules():
    pick = random.Random(0)
    verdicts = Counter(compared(random_allreduce(pick)) for _ in range(80))
    assert min(verdicts["wrong"], verdicts["right"]) >= 5


def test_random_turns():
    """Three ranks exchange two chunks, and each adds in an order of its own."""
    pick, verdicts = random.Random(0), Counter()
    for _ in range(60):
        rows = [
            (src, dst, chunk, 1, src - dst if pick.random() < 0.9 else pick.choice([-3, 1, 3]))
            for src, dst in itertools.permutations(range(3), 2)
            for chunk in range(2)
        ]
        verdicts[compared(by_hand(3, ("reduce", rows), chunks=2))] += 1
    assert min(verdicts["wrong"], verdicts["right"], verdicts["rounds apart"]) >= 5


def random_ranges(pick, most):
    low = np.array([pick.randrange(200) for _ in range(pick.randint(0, most))], np.int64)
    return low, low + [pick.randint(1, 4) for _ in low] if len(low) else low.copy()


def cells(low, high):
    return {cell for pair in zip(low, high, strict=True) for cell in range(*pair)}


@pytest.mark.parametrize("seed", range(4))
def test_a_growing_set_is_a_set(seed):
    pick = random.Random(seed)
    start = random_ranges(pick, 40)
    plain, growing = cells(*start), GrowingSet(Ranges.covering(*start))
    for _ in range(100):
        asked = random_ranges(pick, 3)
        members, asked = cells(*asked), Ranges.covering(*asked)
        assert asked.cells == len(members)
        assert (growing.meets(asked), growing.covers(asked)) == (bool(members & plain), members <= plain)
        plain |= members
        growing.add(asked)
    rest = growing.whole().complement(210)
    assert cells(rest.low, rest.high) == set(range(210)) - plain


def test_a_small_step_rewrites_a_small_layer():
    layers = Layers(Segments(np.arange(1001), np.arange(1001)))
    top = layers.top_for([np.array([500])], [np.array([502])])
    assert len(top) == 5
    top.values[top.edges.searchsorted(500)] = 7
    layers.replace_top(top)
    assert layers.read(np.array([499]), np.array([503]))[3].tolist() == [499, 7, 501, 502]
