"""Each rule of the schedule verifier, on a smallest broken schedule."""

import random
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from support import COLLECTIVES, schedule_of, with_step

import swingc
from swingc.ir.collective import holds
from swingc.ir.schedule import Schedule, collective_of, each_step, owners
from swingc.ir.step import Step, stored
from swingc.symbolic import sums
from swingc.verifier.proof import Proof, prove


def dropped(row):
    return lambda step: step.rows(np.arange(len(step)) != row)


def doubled(row):
    return lambda step: step.rows(np.append(np.arange(len(step)), row))


def changed(row, **values):
    def change(step):
        at = np.arange(len(step)) == row
        return replace(step, **{name: np.where(at, value, getattr(step, name)) for name, value in values.items()})

    return change


def fault(number, change, **options):
    (finding,) = swingc.verify(with_step(schedule_of(4, ports=1, **options), number, change)).findings
    return finding


def test_a_dropped_transfer_names_who_is_missing():
    finding = fault(0, dropped(0))
    assert (
        finding.message == "step 3, rank 0, chunk 0: after this last step, the result lacks the contribution of rank 0"
    )
    assert (finding.kind, finding.step, finding.rank, finding.chunk) == ("result", 3, 0, 0)


def test_a_dropped_copy_leaves_a_chunk_unset():
    assert fault(3, dropped(0)).message == "step 3, rank 0, chunk 0: after this last step, the result is unset"
    assert fault(2, dropped(0)).message == "step 3, rank 1, chunk 1: is sent to rank 0 while it is unset"


def test_a_doubled_transfer_is_written_twice():
    assert fault(0, doubled(0)).message == (
        "step 0, rank 1, chunk 0: is written twice in one step, by rank 0 and by rank 0, "
        "so what rank 0 sends is counted twice"
    )
    assert (
        fault(3, doubled(0)).message == "step 3, rank 0, chunk 0: is written twice in one step, by rank 1 and by rank 1"
    )


def test_a_transfer_repeated_in_another_turn_names_who_counts_twice():
    finding = fault(0, lambda step: changed(4, turn=2)(doubled(0)(step)))
    assert finding.message == "step 0, rank 1, chunk 0: starts a sum that counts rank 0 twice"


def test_a_redirected_transfer_meets_a_spent_chunk():
    assert (
        fault(1, changed(0, dst=3)).message
        == "step 1, rank 3, chunk 1: is unset, or already sent on, when rank 1 adds to it"
    )


def test_the_right_number_of_terms_is_not_enough():
    finding = fault(1, lambda step: replace(step, dst=step.src ^ 1), algorithm="swing-lat")
    assert finding.message == (
        "step 1, rank 0, chunk 0: starts a sum that lacks the contribution of ranks 2, 3 and counts ranks 0, 1 twice"
    )


def test_adding_a_finished_sum():
    schedule = schedule_of(2, ports=1, algorithm="swing-lat")
    (finding,) = swingc.verify(replace(schedule, groups=schedule.groups * 2)).findings
    assert finding.message == "step 1, rank 0, chunk 0: meets a finished sum, so rank 1 is counted twice"


@pytest.mark.parametrize(
    ("values", "kind", "why"),
    [
        ({"dst": 4}, "mismatch", "goes to rank 4, but the ranks are 0 to 3"),
        ({"dst": 0}, "mismatch", "goes to rank 0, which is itself"),
        ({"count": 5}, "bounds", "a range must lie in chunks 0 to 3"),
        ({"count": 0}, "bounds", "a range must lie in chunks 0 to 3"),
        ({"part": 1}, "bounds", "in a part that does not exist"),
        ({"turn": 0}, "race", "at turn 0"),
    ],
)
def test_malformed_rows(values, kind, why):
    finding = fault(0, changed(0, **values))
    assert (finding.kind, finding.rank, finding.step) == (kind, 0, 0)
    assert why in finding.message


def test_the_order_of_turns_decides_rounding():
    schedule = schedule_of(3, algorithm="mix:xdirect3", ports=1)
    assert swingc.verify(schedule).ranks_round_alike
    own_first = with_step(schedule, 0, lambda step: replace(step, turn=step.src + 1))
    assert swingc.verify(own_first).ranks_round_alike is False


def test_exactness_holds_across_slices_of_the_bit_sets(monkeypatch):
    monkeypatch.setattr(sums, "_BITSET_WORDS", 1)
    schedule = schedule_of(256, algorithm="recdoub-lat")
    wrong = with_step(schedule, 7, lambda step: replace(step, dst=np.where(step.src < 128, step.src ^ 1, step.src ^ 2)))
    assert "twice" in swingc.verify(wrong).findings[0].message


def right_by_brute_force(schedule):
    """The rules of a step, a chunk at a time on multisets of ranks."""
    owner, ranks = owners(schedule), range(schedule.ranks)
    held = [np.flatnonzero(holds(collective_of(schedule).starts_on, rank, owner, schedule.root)) for rank in ranks]
    state = {(rank, chunk): Counter([rank]) for rank in ranks for chunk in held[rank]}
    wanted = [Counter(rank for rank in ranks if (rank, chunk) in state) for chunk in range(schedule.chunks)]
    for step in each_step(schedule):
        moves = [
            (src, dst, chunk, turn)
            for src, dst, start, count, turn in zip(step.src, step.dst, step.start, step.count, step.turn, strict=True)
            for chunk in range(start, start + count)
        ]
        read = [(src, chunk) for src, _, chunk, _ in moves]
        added_to = [(dst, chunk) for _, dst, chunk, _ in moves if step.op == "reduce"]
        if len({move[1:] for move in moves}) < len(moves) or not {*read, *added_to} <= set(state):
            return False
        new = {cell: state[cell] for cell in added_to}
        for src, dst, chunk, _ in moves:
            new[dst, chunk] = new.get((dst, chunk), Counter()) + state[src, chunk]
        state = {cell: value for cell, value in state.items() if step.op == "copy" or cell not in set(read)} | new
    ends = [
        (rank, chunk)
        for rank in ranks
        for chunk in np.flatnonzero(holds(collective_of(schedule).ends_on, rank, owner, schedule.root))
    ]
    return all(state.get(cell) == wanted[cell[1]] for cell in ends)


@pytest.mark.parametrize("collective", COLLECTIVES)
@pytest.mark.parametrize("algorithm", ["swing-bw", "swing-lat", "trivance-bw"])
def test_agrees_with_brute_force_on_random_damage(algorithm, collective):
    pick, schedule = random.Random(collective), schedule_of("2x3", collective, algorithm=algorithm)
    steps, verdicts = list(each_step(schedule)), Counter()
    assert right_by_brute_force(schedule)
    for _ in range(30):
        number = pick.randrange(len(steps))
        row = pick.randrange(len(steps[number]))
        other = pick.choice([rank for rank in range(6) if rank != steps[number].src[row]])
        damaged = with_step(schedule, number, pick.choice([dropped(row), doubled(row), changed(row, dst=other)]))
        verdicts[ok := swingc.verify(damaged).ok] += 1
        assert ok == right_by_brute_force(damaged)
    assert verdicts[False] >= 15


def straight_alltoall(dims, positions, layout):
    """Step d - 1 sends slice d to its destination."""
    ranks, share = len(positions), len(layout) // len(positions)
    schedule = Schedule("straight", "alltoall", dims, 0, len(layout), 1, np.array(layout), np.array(positions), ())
    steps = []
    for by in range(1, ranks):
        rows = []
        for rank in range(ranks):
            there = np.add(np.unravel_index(positions[rank], dims), np.unravel_index(by, dims))
            peer = positions.index(np.ravel_multi_index(there, dims, mode="wrap"))
            rows += [(rank, peer, chunk, 1, 0, 0) for chunk, place in enumerate(layout) if place // share == by]
        steps.append(stored(Step("copy", *np.array(rows).T)))
    return replace(schedule, groups=tuple(steps))


def test_an_alltoall_follows_positions_and_layout():
    schedule = straight_alltoall((2, 3), [4, 0, 3, 5, 1, 2], [*range(0, 12, 2), *range(1, 12, 2)])
    assert prove(schedule) == Proof((), ranks_round_alike=True)
    assert prove(replace(schedule, positions=np.arange(6))).findings
    assert prove(replace(schedule, layout=np.arange(12))).findings


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (dropped(0), "step 1, rank 1, chunk 1: after this last step, it holds what rank 1 started with, not rank 0"),
        (dropped(2), "step 1, rank 0, chunk 1: after this last step, it holds what rank 0 started with, not rank 2"),
        (
            Step.backwards,
            "step 1, rank 0, chunk 1: after this last step, it holds what rank 1 started with, not rank 2",
        ),
        (doubled(0), "step 0, rank 1, chunk 1: is written twice in one step, by rank 0 and by rank 0"),
        (
            lambda step: replace(step, op="reduce", turn=step.turn + 1),
            "step 0, rank 0, chunk 1: a range of 1 goes to rank 1, to be added, in an alltoall",
        ),
    ],
)
def test_a_broken_alltoall(change, message):
    (finding,) = prove(with_step(straight_alltoall((3,), [0, 1, 2], [0, 1, 2]), 0, change)).findings
    assert finding.message == message
