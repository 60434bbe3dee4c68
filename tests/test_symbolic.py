"""Happens-before and conflicts, against their definitions spelled out pair by pair."""

import itertools
import random

import numpy as np
import pytest

from swingc.symbolic import order
from swingc.symbolic.conflicts import Accesses, conflicts
from swingc.symbolic.order import Edges, HappensBefore, waves_of
from swingc.symbolic.paths import search_back


def edges_of(pairs):
    return Edges(*np.array(pairs, np.int64).reshape(-1, 2).T)


def closure(thread, kinds):
    """The pairs (a, b) with a path from the end of event a to the start of event b."""
    size = len(thread)
    path = np.zeros((2 * size, 2 * size), bool)  # point 2e is the start of e, and 2e + 1 its end
    for event in range(size):
        path[2 * event, 2 * event + 1] = True
        path[2 * event - 1, 2 * event] = event > 0 and thread[event - 1] == thread[event]
    for (source, target), pairs in zip([(1, 0), (0, 0), (1, 1)], kinds, strict=True):
        for a, b in pairs:
            path[2 * a + source, 2 * b + target] = True
    for via in range(2 * size):
        path |= path[:, via, None] & path[via]
    return path[1::2, ::2].ravel().tolist()


@pytest.mark.parametrize("clock_bytes", [1, 60, 1 << 20])
@pytest.mark.parametrize("seed", range(6))
def test_happens_before_is_the_closure_of_its_edges(seed, clock_bytes, monkeypatch):
    monkeypatch.setattr(order, "_CLOCK_BYTES", clock_bytes)
    pick, group = random.Random(seed), np.array([0, 0, 0, 1, 1, 1, 2])
    thread, time = np.array(sorted((pick.randrange(7), time) for time in range(24))).T
    forward = [(a, b) for a, b in itertools.permutations(range(24), 2) if time[a] < time[b]]
    kinds = [pick.sample(forward, 14) for _ in range(3)]
    waits, begun, outlasts = map(edges_of, kinds)
    waves = waves_of(thread, waits + begun + outlasts)
    found = HappensBefore(
        thread=thread, group=group, waves=waves, end_to_start=waits, start_to_start=begun, end_to_end=outlasts
    )
    first, second = np.divmod(np.arange(24 * 24), 24)
    wanted = closure(thread, kinds)
    assert found.ordered(first, second).tolist() == wanted
    for pairs in np.split(np.arange(24 * 24), 24):
        monkeypatch.setattr(order, "_ENTRIES_AN_EDGE", pick.choice([1, 1e-6]))
        pairs = pairs[pick.randrange(6) :: 6]
        assert found.ordered(first[pairs], second[pairs]).tolist() == np.take(wanted, pairs).tolist()
    local = [[(a, b) for a, b in pairs if group[thread[a]] == group[thread[b]]] for pairs in kinds]
    assert found.ordered_locally(first, second).tolist() == closure(thread, local)


@pytest.mark.parametrize(
    ("budget", "found", "still_open"), [(0, [], [0, 1, 2]), (3, [0], [1]), (4, [0], [1]), (5, [0, 1], [])]
)
def test_a_search_keeps_to_its_budget_and_above_its_source(budget, found, still_open):
    line = np.arange(10)
    outcome = search_back(line[:-1], line[1:], line, np.array([8, 6, 9]), np.array([9, 9, 8]), budget)
    assert [np.flatnonzero(each).tolist() for each in outcome] == [found, still_open]


def test_a_thread_that_no_pair_names_has_no_entry_in_the_clocks():
    thread, edges = np.arange(4), edges_of([(2, 3)])
    found = HappensBefore(thread=thread, group=thread, waves=waves_of(thread, edges), end_to_start=edges)
    assert found.ordered(np.array([0, 1]), np.array([3, 3])).tolist() == [False, False]


def test_without_edges_only_a_thread_orders_its_events():
    thread = np.array([0, 0, 1])
    found = HappensBefore(thread=thread, group=np.zeros(2, int), waves=waves_of(thread, Edges()))
    assert found.ordered(np.array([0, 0]), np.array([1, 2])).tolist() == [True, False]


def test_a_clock_counts_past_a_byte():
    thread, edges = np.repeat([0, 1], [300, 1]), edges_of([(255, 300)])
    found = HappensBefore(thread=thread, group=np.zeros(2, int), waves=waves_of(thread, edges), end_to_start=edges)
    assert found.ordered(np.array([255, 256]), np.array([300, 300])).tolist() == [True, False]


def test_events_on_or_after_a_cycle_are_in_no_wave():
    waves = waves_of(np.array([0, 0, 0, 1, 1, 2]), edges_of([(1, 4), (4, 1), (0, 5)]))
    assert [wave.tolist() for wave in waves] == [[0, 3], [5]]


@pytest.mark.parametrize("seed", range(30))
def test_conflicts_are_the_neighbours_at_each_address(seed):
    pick = random.Random(seed)
    rows = [(pick.randrange(4), pick.randrange(-3, 9), pick.randint(1, 5), pick.random() < 0.4) for _ in range(seed)]
    wanted = {}
    for address in range(-3, 14):
        here = [index for index, (_, start, count, _) in enumerate(rows) if start <= address < start + count]
        for a, b in itertools.combinations(here, 2):
            parted = any(rows[between][3] for between in here if a < between < b)
            if (rows[a][3] or rows[b][3]) and not parted and rows[a][0] != rows[b][0]:
                wanted.setdefault((a, b), address)
    thread, start, count, writes = np.array(rows, np.int64).reshape(-1, 4).T
    found = conflicts(Accesses(thread, start, count, writes == 1))
    assert sorted(zip(found.earlier, found.later, found.address, strict=True)) == sorted(
        (*pair, address) for pair, address in wanted.items()
    )
    assert found.address.tolist() == sorted(found.address)
