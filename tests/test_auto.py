import json
from pathlib import Path

import pytest
from support import saved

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
    assert swingc.compile(64, algorithm="auto", size=32).ranks_round_alike
    assert not swingc.compile(64, algorithm="auto", size=32, allow_rank_rounding=True).ranks_round_alike


def test_the_choice_is_a_name_that_gives_the_same_file(cli):
    chosen = json.loads(cli("compile --dims 8x8 --algorithm auto --size 128KiB -o a.xml --json").stdout)["algorithm"]
    assert chosen == swingc.compare("8x8", algorithms="auto", sizes="128KiB").algorithms["auto"].choices[0]
    assert cli("compile --dims 8x8 -o - --algorithm", chosen).stdout == Path("a.xml").read_text()


def test_a_cost_for_each_message_steers_away_from_many_peers():
    def peers(**options):
        schedule = swingc.compile(8, algorithm="auto", size=32, network=swingc.Network(**options)).schedule
        return len({op.peer for op in schedule.operations(0) if op.step == 0})

    assert (peers(), peers(message_cost="5us")) == (7, 1)


def test_passes_over_what_does_not_fit_where_swing_does():
    options = {"algorithm": "auto", "size": 32, "instances": 4}
    roomy, tight = (swingc.compile("8x8", runtime=runtime, **options) for runtime in ("azure", "rccl"))
    assert roomy.schedule.algorithm == "mix:xdirect8" != tight.schedule.algorithm
    assert swingc.verify(saved(tight.text()), runtime="rccl").ok


def test_compare_does_not_credit_a_recipe_that_fits_no_runtime(monkeypatch):
    monkeypatch.setattr(Candidates, "fits", lambda _, name: name == "swing-bw")
    assert set(swingc.compare("8x8", algorithms="auto").algorithms["auto"].choices) <= set(IN_THE_PAPER)
