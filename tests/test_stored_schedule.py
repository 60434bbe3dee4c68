"""compile --schedule: anyone's schedule is proved, and then lowered like our own."""

import json
from pathlib import Path

import pytest
from support import COLLECTIVES, saved

import swingc
from swingc.algorithms.table import ALGORITHMS

# Rank 1 adds, and sends the sum back.
THERE_AND_BACK = {
    "format": "swingc-schedule",
    "version": 1,
    "algorithm": "auto",
    "collective": "allreduce",
    "dims": [2],
    "root": 0,
    "chunks": 1,
    "parts": 1,
    "steps": [
        {"op": "reduce", "src": [0], "dst": [1], "start": [0], "count": [1], "part": [0], "turn": [-5]},
        {"op": "copy", "src": [], "dst": [], "start": [], "count": [], "part": [], "turn": []},
        {"op": "copy", "src": [1], "dst": [0], "start": [0], "count": [1], "part": [0], "turn": [7]},
    ],
}


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_the_json_of_each_algorithm_lowers_to_the_same_bytes(algorithm):
    lowered = 0
    for collective in [*COLLECTIVES, "alltoall"]:
        root = 4 * (collective in ("broadcast", "reduce"))
        try:
            direct = swingc.compile("3x3", collective, algorithm=algorithm, root=root, runtime="rccl")
        except swingc.InputError:
            continue
        direct.write("a.json")
        assert swingc.compile(schedule="a.json", runtime="rccl").text() == direct.text()
        lowered += 1
    assert lowered


@pytest.mark.parametrize("runtime", ["azure", "msccl", "rccl"])
def test_a_schedule_of_ones_own_reaches_each_runtime(cli, runtime):
    cli(f"compile --runtime {runtime} -o a.xml --schedule", saved(json.dumps(THERE_AND_BACK), "own.json"))
    assert swingc.verify("a.xml", runtime=runtime).ok
    assert swingc.run("a.xml").ok


@pytest.mark.parametrize(("column", "value", "why"), [("dst", 9, "the ranks are 0 to 1"), ("count", 0, "a range")])
def test_a_faulty_schedule_is_not_lowered(cli, column, value, why):
    steps = [THERE_AND_BACK["steps"][0] | {column: [value]}]
    faulty = saved(json.dumps(THERE_AND_BACK | {"steps": steps}), "own.json")
    assert why in cli("compile -o a.xml --schedule", faulty, status=1).stderr
    assert not Path("a.xml").exists()


@pytest.mark.parametrize("option", ["--dims 4", "--collective reduce", "--algorithm ring", "--root 1", "--ports 2"])
def test_options_that_would_change_it_are_refused(cli, option):
    printed = cli(f"compile {option} --schedule", saved(json.dumps(THERE_AND_BACK), "own.json"), status=2).stderr
    assert f"{option.split()[0]} cannot change a stored schedule" in printed


def test_it_is_never_written_over():
    compiled = swingc.compile(schedule=saved(json.dumps(THERE_AND_BACK), "own.json"))
    with pytest.raises(swingc.InputError, match="is also an input"):
        compiled.write("own.json")
