"""Traces are read back with Chakra's own package, and then executed on sets of contributors."""

import importlib
import json
import os
from collections import Counter
from pathlib import Path

import pytest

import swingc
from swingc import limits


@pytest.fixture(scope="module")
def read():
    load = importlib.import_module if os.environ.get("SWINGC_REQUIRE_CHAKRA") else pytest.importorskip
    schema, protolib = load("chakra.schema.protobuf.et_def_pb2"), load("chakra.src.third_party.utils.protolib")

    def nodes(path):
        kinds = {schema.COMM_SEND_NODE: "send", schema.COMM_RECV_NODE: "recv", schema.COMP_NODE: "compute"}
        found = []
        with open(path, "rb") as file:
            assert protolib.decodeMessage(file, metadata := schema.GlobalMetadata())
            assert (metadata.attr[0].name, metadata.attr[0].int32_val) == ("swingc_format", 1)
            while protolib.decodeMessage(file, node := schema.Node()):
                assert node.id == len(found)
                attributes = {each.name: getattr(each, each.WhichOneof("value")) for each in node.attr}
                waits = {"after": set(node.data_deps), "behind": list(node.ctrl_deps)}
                found.append({"kind": kinds[node.type], "name": node.name} | waits | attributes)
        return found

    return nodes


def expected_ends(schedule, rank):
    """By a plain replay of one rank: for each message its chunks, and for a send the receives that it carries."""
    sources, ends = {}, {}
    for op in schedule.operations(rank):
        key = f"{'send' if op.kind == 'send' else 'recv'}_step{op.step}_part{op.part}", op.peer
        chunks, after = ends.get(key, (0, set()))
        for chunk in op.chunks:
            if op.kind == "send":
                after |= sources.get(chunk, set())
            else:
                sources[chunk] = {key} | (sources.get(chunk, set()) if op.kind == "reduce" else set())
        ends[key] = chunks + len(op.chunks), after
    return ends


@pytest.mark.parametrize("collective", ["allreduce", "reduce-scatter", "allgather", "alltoall", "broadcast", "reduce"])
@pytest.mark.parametrize(("dims", "algorithm"), [("7", "swing-bw"), ("2x3", "swing-lat"), ("4x4", "bucket")])
def test_messages_pair_off_and_wait_for_just_the_data_that_they_carry(read, collective, dims, algorithm):
    if collective == "alltoall" and algorithm == "bucket":
        algorithm = "side-by-side"
    schedule = swingc.compile(dims, collective, algorithm=algorithm).schedule
    swingc.compile(schedule=schedule, size=1000 * schedule.chunks).write("t.et")
    messages = {"send": Counter(), "recv": Counter()}
    for rank in range(schedule.ranks):
        nodes = read(f"t.{rank}.et")
        keys = [(node["name"], node["comm_dst" if node["kind"] == "send" else "comm_src"]) for node in nodes]
        found = {
            key: (node["comm_size"] / 1000, {keys[each] for each in node["after"]})
            for key, node in zip(keys, nodes, strict=True)
        }
        assert found == expected_ends(schedule, rank)
        for node in nodes:
            messages[node["kind"]][node["comm_src"], node["comm_dst"], node["comm_tag"], node["comm_size"]] += 1
    assert messages["send"] == messages["recv"]
    assert set(messages["send"].values()) == {1}


def test_a_part_s_sends_to_one_peer_keep_their_order(read):
    swingc.compile(2, "broadcast", algorithm="pipeline-3", size="3MiB").write("t.et")
    assert [node["behind"] for node in read("t.0.et")] == [[], [], [0], [1], [2], [3]]
    assert not any(node["behind"] for node in read("t.1.et"))


def test_sizes_round_up_and_may_pass_32_bits(read):
    for size, first in (("64GiB", 32 << 30), (1, 1)):
        swingc.compile(2, ports=1, size=size).write("t.et")
        assert read("t.0.et")[0]["comm_size"] == first


def test_a_rank_with_no_message_gets_a_node(read):
    swingc.compile(1, size=8).write("t.et")
    assert [node["kind"] for node in read("t.0.et")] == ["compute"]


def test_the_summary_gives_the_files_and_the_configuration(cli):
    lines = cli("compile --dims 3 --size 1MiB -o", 'a "b".et').stdout.splitlines()
    entry = next(line for line in lines if "implementation-custom" in line)
    assert json.loads(f"{{{entry}}}") == {"all-reduce-implementation-custom": [str(Path('a "b"').absolute())]}
    assert lines[-1].endswith('a "b".0.et to a "b".2.et')
    facts = json.loads(cli("compile --dims 2 --collective broadcast --size 1MiB -o b.et -o b.json --json").stdout)
    assert (facts["files"], facts["astra_sim_system"]) == (["b.0.et", "b.1.et", "b.json"], {})


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-o t.et", "--size"),
        ("--size 1MiB --format et -o -", "a file for each rank"),
        ("--size 8 -o no/t.et", "folder"),
    ],
)
def test_refusals(cli, options, cause):
    assert cause in cli(f"compile --dims 4 {options}", status=2).stderr
    assert not os.listdir()


@pytest.mark.parametrize("limit", ["TRACE_RANGES", "TRACE_DEPENDENCIES"])
def test_past_a_limit_nothing_is_written(cli, monkeypatch, limit):
    monkeypatch.setattr(limits, limit, 20)
    assert "limit" in cli("compile --dims 4x4 --size 1MiB -o t.et -o t.json", status=2).stderr
    assert not os.listdir()
