"""The Python module that tune writes beside plans, against a stand-in for MSCCL++."""

import json
import runpy
import shutil
import sys
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import MagicMock

import pytest

import swingc

FLOAT, FP8 = SimpleNamespace(name="float32"), SimpleNamespace(name="float8_e5m2")
A, B = 1 << 40, 2 << 40  # addresses


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    first = tmp_path_factory.mktemp("plans") / "first"
    swingc.tune(4, first, collective="allreduce,allgather,reduce-scatter", runtime="mscclpp")
    return Path(shutil.move(first, first.with_name("moved 'here'")))


@pytest.fixture
def loader(folder):
    return SimpleNamespace(**runpy.run_path(folder / "swingc_plans.py"))


@pytest.fixture
def mscclpp(monkeypatch):
    module = MagicMock()
    module.ExecutionPlan.side_effect = lambda path, rank: (json.loads(Path(path).read_text()), rank)
    module.Algorithm.side_effect = lambda name, plan: SimpleNamespace(_algorithm=plan)
    monkeypatch.setitem(sys.modules, "mscclpp", module)
    monkeypatch.setitem(sys.modules, "mscclpp.ext", module.ext)
    return module


def buffers(collective, rank, size, in_place):
    part = size // 4
    return {
        "allreduce": (A, A if in_place else B, size, size),
        "allgather": (B + rank * part if in_place else A, B, part, size),
        "reducescatter": (A, A + rank * part if in_place else B, size, part),
    }[collective]


@pytest.mark.parametrize("in_place", [True, False])
@pytest.mark.parametrize("collective", ["allreduce", "allgather", "reducescatter"])
def test_all_ranks_select_one_plan_that_takes_the_call(loader, collective, in_place):
    for size in (1 << power for power in range(10, 25)):
        (path,) = {loader.select(collective, rank, 4, *buffers(collective, rank, size, in_place)) for rank in range(4)}
        plan = json.loads(Path(path).read_text())
        gpu = plan["gpus"][0]
        assert (plan["collective"], plan["inplace"]) == (collective, in_place)
        assert plan["min_message_size"] <= size <= plan["max_message_size"]
        assert size % (16 * max(gpu["input_chunks"], gpu["output_chunks"])) == 0


@pytest.mark.parametrize(
    "change",
    [{"op": "max"}, {"ranks": 8}, {"src": A + 4}, {"collective": "alltoall"}]
    + [{"src_bytes": size, "dst_bytes": size} for size in (0, 4100, 1 << 33)],
)
def test_no_plan_for_a_call_that_would_go_wrong(loader, change):
    call = {"collective": "allreduce", "rank": 0, "ranks": 4, "src": A, "dst": B, "src_bytes": 4096, "dst_bytes": 4096}
    assert loader.select(**call)
    assert loader.select(**call | change) is None


def test_the_plans_of_a_folder_have_different_names(folder):
    names = [json.loads(path.read_text())["name"] for path in folder.rglob("*.plan.json")]
    assert len(set(names)) == len(names) >= 6


def test_running_loads_each_plan_once(loader, mscclpp):
    communicator = MagicMock()
    communicator.bootstrap().get_rank.return_value, communicator.bootstrap().get_n_ranks.return_value = 3, 4
    plans = loader.Plans(communicator)
    assert [plans.run("allreduce", A, A, 4096, 4096, dtype, 7) for dtype in (FLOAT, FLOAT, FP8)] == [True, True, False]
    assert not plans.run("allreduce", A, A, 4096, 4096, FLOAT, 7, op="max")
    assert (mscclpp.ExecutionPlan.call_count, plans.executor.execute.call_count) == (1, 2)
    *call, (plan, rank), stream = plans.executor.execute.call_args.args
    assert (call, plan["inplace"], rank, stream) == ([3, A, A, 4096, 4096, FLOAT], True, 3, 7)


@pytest.mark.parametrize("collective", ["allreduce", "allgather", "reducescatter"])
def test_the_selector_for_the_nccl_shim(loader, mscclpp, collective):
    loader.install_for_sums()
    (selector,) = mscclpp.ext.AlgorithmCollectionBuilder().set_algorithm_selector.call_args.args
    src, dst, size, _ = buffers(collective, 2, 1 << 20, in_place=True)
    call = {"collective": collective, "world_size": 4, "rank": 2, "input_buffer": src, "output_buffer": dst}
    plan, rank = selector({}, SimpleNamespace(**call, message_size=size, dtype=FLOAT))
    assert (plan["collective"], plan["inplace"], rank) == (collective, True, 2)
    assert selector({}, SimpleNamespace(**call, message_size=size + 4, dtype=FLOAT)) is None
    assert selector({}, SimpleNamespace(**call, message_size=size, dtype=SimpleNamespace(name="uint8"))) is None
