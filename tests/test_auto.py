
import pytest

import swingc
from swingc.algorithms.table import IN_THE_PAPER
from swingc.jobs.candidates import Candidates


def gains(dims, sizes, **options):
    result = swingc.compare(dims, algorithms=[*IN_THE_PAPER, "auto"], sizes=sizes, **options)
    *theirs, ours = (pricing.time_us for pricing in result.algorithms.values())
    return [min(times) / time for time, *times in zip(ours, *theirs, strict=True)]


def test_beats_the_paper_at_middle_sizes_on_64x64():
    found = gains("64x64", "128KiB,512KiB,2MiB", allow_rank_rounding=True)
    assert all(gain >= least for gain, least in zip(found, (1.65, 1.5, 1.3), strict=True))
    assert gains("64x64", "128KiB")[0] >= 1.45


@pytest.mark.parametrize("dims", ["8x8", "16x4", "4x4x4", "7", "6x10"])
def test_never_slower_than_the_paper(dims):
    assert min(gains(dims, None, allow_rank_rounding=True)) >= 1 - 1e-9


def test_ranks_round_alike_unless_that_is_waived():
    assert swingc.compile(64, algorithm="auto", model="paper", size=32).ranks_round_alike
    assert not swingc.compile(64, algorithm="auto", model="paper", size=32, allow_rank_rounding=True).ranks_round_alike


def test_a_cost_for_each_message_steers_away_from_many_peers():
    def peers(**options):
        schedule = swingc.compile(
            8, algorithm="auto", model="paper", size=32, network=swingc.Network(**options)
        ).schedule
        return len({op.peer for op in schedule.operations(0) if op.step == 0})

    assert (peers(), peers(message_cost="5us")) == (7, 1)


def test_compare_does_not_credit_a_recipe_that_fits_no_runtime(monkeypatch):
    monkeypatch.setattr(Candidates, "fits", lambda _, name: name == "swing-bw")
    assert set(swingc.compare("8x8", algorithms="auto").algorithms["auto"].choices) <= set(IN_THE_PAPER)
