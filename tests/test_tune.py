import json
import subprocess
from itertools import pairwise
from pathlib import Path

import jsonschema
import pytest
from lxml import etree
from support import ROOT

import swingc
from swingc.search.windows import best_windows


def selects(header, runtime, size, in_place):
    """The runtimes' rule, written apart from swingc's own."""
    low, high = int(header["minBytes"]), int(header["maxBytes"])
    inside = low <= size < high if runtime == "msccl" else low <= size and (high == 0 or size <= high)
    return inside and header["inplace" if in_place else "outofplace"] == "1"


@pytest.mark.parametrize("runtime", ["azure", "rccl", "msccl"])
@pytest.mark.parametrize("dims", ["4x4", "4x4x4", "6", "3x4"])
def test_every_call_selects_exactly_one_right_file(dims, runtime):
    manifest = swingc.tune(dims, "out", runtime=runtime)
    files = sorted(Path("out/algos").iterdir())
    assert [f"algos/{file.name}" for file in files] == [window.file for window in manifest.windows]
    assert len(files) <= 4 or runtime != "msccl"
    headers = [etree.parse(file).getroot().attrib for file in files]
    for in_place in (True, False):
        for size in (1 << power for power in range(12, 31)):
            for near in (size - 1, size + 1, size):
                (chosen,) = [header for header in headers if selects(header, runtime, near, in_place)]
            assert size // 4 % int(chosen["nchunksperloop"]) == 0
        windows = [window for window in manifest.windows if window.in_place == in_place]
        assert all(a.max_bytes + 1 == b.min_bytes for a, b in pairwise(windows))
    reports = [swingc.verify(file, runtime=runtime) for file in files]
    assert all(report.ok and report.ranks_round_alike for report in reports)
    schema = json.loads((ROOT / "schemas/manifest.schema.json").read_text())
    jsonschema.validate(json.loads(Path("out/manifest.json").read_text()), schema)


def test_each_window_has_the_cheapest_schedule():
    manifest = swingc.tune("4x4", "out")
    times = {size: time for window in manifest.windows for size, time in window.predicted_time_us.items()}
    sizes = [1 << power for power in range(12, 28)]
    auto = swingc.compare("4x4", algorithms="auto", sizes=sizes, power_of_two_chunks=True).algorithms["auto"]
    assert [times[size] for size in sizes] == pytest.approx(auto.time_us, abs=0.001)


def test_few_windows_go_where_they_gain_most():
    times = [{"a": 1, "b": 1.1, "c": 9}, {"a": 3, "b": 2, "c": 9}, {"b": 30, "c": 10}]
    assert best_windows(times, 3) == [(0, "a"), (1, "b"), (2, "c")]
    assert best_windows(times, 2) == [(0, "b"), (2, "c")]


@pytest.mark.parametrize(
    ("collective", "runtime", "line", "command"),
    [
        ("reduce-scatter", "rccl", "mscclFuncReduceScatter: opCount", "reduce_scatter_perf -b 1536"),
        ("allgather", "azure", "MSCCL: Setup Kernel finished", "all_gather_perf"),
        ("broadcast", "msccl", "Connected 4 MSCCL algorithms", "-r 0"),
    ],
)
def test_prints_the_proof_and_the_test(cli, collective, runtime, line, command):
    printed = cli(f"tune --dims 6 -o out --collective {collective} --runtime {runtime}").stdout
    assert line in printed
    assert command in printed


def test_msccl_gets_no_file_whose_scratch_would_be_huge():
    manifest = swingc.tune(16, "out", "reduce-scatter", runtime="msccl")
    assert manifest.windows[-1].max_bytes == (4 << 30) - 1
    assert "calls from 4 GiB up get no file" in manifest.warnings[0]


@pytest.mark.parametrize("shell", ["sh", "bash"])
def test_the_script_keeps_an_awkward_folder_name_as_text(shell):
    folder = Path('it\'s "$(touch made)" `x` {files}').absolute()
    swingc.tune(2, folder, runtime="rccl")
    script = '. "$1" && printenv MSCCL_ALGO_DIR RCCL_MSCCL_FORCE_ENABLE'
    printed = subprocess.run([shell, "-c", script, shell, folder / "env.sh"], capture_output=True, text=True).stdout
    assert printed == f"{folder}/algos\n1\n"
    assert not Path("made").exists()


def test_tuning_again_removes_only_its_own_stale_files():
    swingc.tune("4x4", "out")
    Path("out/algos/mine.xml").write_text("mine")
    Path("out/algos/allreduce_inplace_01.xml").write_text("edited")
    manifest = swingc.tune("4x4", "out", "allgather")
    kept = {f"algos/{file.name}" for file in Path("out/algos").iterdir()} - {window.file for window in manifest.windows}
    assert kept == {"algos/mine.xml", "algos/allreduce_inplace_01.xml"}
    assert sum("is not swingc's" in warning for warning in manifest.warnings) == 2


@pytest.mark.parametrize("name", ["env.sh", "manifest.json", "algos/allreduce_inplace_00.xml"])
def test_never_overwrites_what_it_did_not_write(name):
    Path("out/algos").mkdir(parents=True)
    Path("out", name).write_text("mine")
    with pytest.raises(swingc.InputError, match="is not as swingc wrote it"):
        swingc.tune(2, "out")
    assert [file.read_text() for file in Path("out").rglob("*.*")] == ["mine"]
