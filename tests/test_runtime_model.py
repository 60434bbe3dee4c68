"""The runtime model, and the choice of a file by it."""

import numpy as np
import pytest

import swingc
from swingc.frontend.request import Request
from swingc.frontend.runtime_model import RuntimeModel, protocol_speeds
from swingc.jobs.candidates import Candidates
from swingc.jobs.fastest import fastest, program_times_us


def candidates(dims, collective="allreduce", **options):
    return Candidates(Request.of(dims=dims, collective=collective, **options), None, None)


def lowered_time(found, of, size):
    positions, model = np.arange(of.task.ranks), RuntimeModel()
    arguments = [size], positions, of.chooser.fabric, of.speeds, model
    return program_times_us(found.program, found.choice.settings.proto, *arguments)[0]


@pytest.mark.parametrize(("dims", "collective", "size"), [("8x8", "allgather", 512), ("3x4", "allreduce", 4)])
def test_a_small_call_selects_the_file(dims, collective, size):
    assert size // 4 % fastest(candidates(dims, collective), size).program.chunks == 0


def test_a_faster_choice_that_the_call_cannot_select_is_named():
    (note,) = fastest(candidates("4x4"), 4 * 1_000_001).notes
    assert "chunks do not divide this call" in note
    assert "times as slow" in note


def test_small_calls_take_ll_and_large_ones_simple_on_several_channels():
    small, large = (fastest(candidates("4x4"), size) for size in (1 << 10, 1 << 28))
    assert (small.choice.settings.proto, large.choice.settings.proto) == ("LL", "Simple")
    assert large.program.facts()["channels"] >= 4


def test_what_the_request_fixes_stays_fixed():
    settings = fastest(candidates("4x4", proto="Simple", instances=2), 1 << 12).choice.settings
    assert (settings.proto, settings.instances) == ("Simple", 2)


@pytest.mark.parametrize(("dims", "size"), [("8", 1 << 10), ("4x4", 1 << 20), ("4x4", 1 << 28)])
def test_the_price_before_lowering_is_that_of_the_program(dims, size):
    of = candidates(dims)
    found = fastest(of, size)
    assert found.time_us == pytest.approx(lowered_time(found, of, size), rel=0.01)


def test_figures_are_read_for_all_protocols_or_for_one():
    model = RuntimeModel(launch_latency="5us", step_latency="ll=1us", wire_factor={"Simple": 1.5})
    assert protocol_speeds(model, "LL")[:3] == (5, 1, 2)
    assert protocol_speeds(model, "Simple")[:3] == (5, 14, 1.5)
    with pytest.raises(swingc.InputError, match="--wire-factor: cannot read the factor"):
        RuntimeModel(wire_factor="nan")
