"""Each rule that holds for an MSCCL program whatever runs it, on a smallest broken program."""

import pytest
from small_programs import OUT_OF_PLACE, apart, edited, faults, pair
from support import alltoall, block, program, ring_of_three, saved, step, swap

import swingc


def ordered_through_the_peer(rank, peer):
    """Rank 0 overwrites what it sent. Only the trip through rank 1 orders the two."""
    if rank == 0:
        return [block(step("s"), send=peer), block(step("r"), recv=peer)]
    return [block(step("rrc"), step("s"), send=peer, recv=peer)]


def relayed(rank, peer):
    return ordered_through_the_peer(rank, peer) if rank == 0 else [block(step("rrcs"), send=peer, recv=peer)]


TWO_WAITS = step("nop", after=(0, 0)), step("re", "s0", "i0", after=(1, 0))


@pytest.mark.parametrize(
    "text",
    [
        swap(),
        swap(4, maxBytes=4 << 20),
        swap(8, proto="LL"),
        program(ring_of_three, ranks=3, chunks=3),
        program(alltoall, chunks=2, coll="alltoall", **OUT_OF_PLACE),
        program(ordered_through_the_peer),
        program(relayed),
        program(
            lambda _, peer: [
                block(step("s", flag=1), send=peer),
                block(step("r", "s0", flag=1), recv=peer),
                block(*TWO_WAITS),
            ],
            scratch=1,
        ),
    ],
)
def test_right_programs(text):
    assert faults(text) == []


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (swap(coll=None), "load: line 1: <algo> has no coll attribute"),
        (swap(coll="sum"), "load: line 1: coll is 'sum', which no runtime knows"),
        (swap(proto="Fast"), "load: line 1: proto is 'Fast'"),
        (swap(ngpus=3), "load: line 1: ngpus is 3, but the file has 2 <gpu> elements"),
        (swap(nchunksperloop=0), "load: line 1: nchunksperloop is below 1"),
        (swap(coll="allgather"), "load: line 1: nchunksperloop is 1, which is no multiple of the 2 gpus"),
        (swap(minBytes=9, maxBytes=8), "load: line 1: no call selects a window with minBytes 9 and maxBytes 8"),
        (edited('gpu id="1"', 'gpu id="2"'), "load: line 9: gpu 2 breaks the rule that ids run from 0"),
        (edited('tb id="0"', 'tb id="1"'), "load: line 3: gpu 0 tb 1 breaks the rule that ids run from 0"),
        (edited('s_chunks="1"', 's_chunks="-1"'), "load: line 2: gpu 0 has a negative s_chunks"),
        (edited('send="1"', 'send="0"'), "load: line 3: gpu 0 tb 0 has a send peer that is not another gpu"),
        (edited('recv="1"', 'recv="-1"'), "load: line 5: gpu 0 tb 0 step 1 (r) is in a block with no recv peer"),
        (edited('chan="0"', 'chan="1"'), "load: line 3: gpu 0 tb 0 uses chan 1, but nchannels is 1"),
        (edited(' cnt="1"', ""), "load: line 4: <step> has no cnt attribute"),
        (edited('cnt="1"', 'cnt="0"'), "load: line 4: gpu 0 tb 0 step 0 (s) has cnt 0"),
        (edited('cnt="1"', 'cnt="one"'), "load: line 4: cnt='one' is not a number"),
        (edited('cnt="1"', 'cnt="4294967297"'), "load: line 4: cnt='4294967297' overflows a C integer"),
        (edited('type="s"', 'type="send"'), "load: line 4: type='send' is none of s, r, rcs"),
        (edited('hasdep="0"', 'hasdep="2"'), "load: line 4: gpu 0 tb 0 step 0 (s) has a hasdep other than 0 or 1"),
        (edited('step s="0"', 'step s="-1"'), "load: line 4: gpu 0 tb 0 step -1 (s) has a negative number"),
        (
            apart([step("s", flag=1)], [step("nop", after=(0, 0)), step("rrc")]),
            "load: line 8: gpu 0 tb 1 step 1 (rrc) follows a nop",
        ),
        (
            pair(step("s"), step("s"), step("rrc")),
            "mismatch: line 5: gpu 0 tb 0 step 1 (s) sends to gpu 1, which has no receive for it",
        ),
        (
            pair(step("s"), step("rrc"), step("r")),
            "mismatch: line 6: gpu 0 tb 0 step 2 (r) receives from gpu 1, which has no send for it",
        ),
        (
            pair(step("s", cnt=2), step("rrc"), chunks=2),
            "sends cnt 2, but meets gpu 0 tb 0 step 1 (rrc) on line 5 with cnt 1",
        ),
        (
            program(lambda _, peer: [block(send=peer)] * 2),
            "mismatch: line 5: gpu 0 tb 1 sends to gpu 1 on channel 0, as tb 0 does",
        ),
        (
            pair(step("rrc"), step("s")),
            "deadlock: line 4: it hangs at every size, in this cycle:\n"
            "    gpu 0 tb 0 step 0 (rrc) on line 4 waits for data from",
        ),
        (swap(4), "deadlock: line 4: it hangs from a call size of 4194308 bytes (it works up to 4 MiB)"),
        (swap(4, minBytes=1 << 29), "deadlock: line 4: it hangs at every size in its window"),
        (swap(9, proto="LL"), "it hangs from a call size of 147465 bytes"),
        (
            apart([step("s")], [step("rrc", after=(0, 0))]),
            "waits at every size for step 0 of tb 0, but no step there or later has hasdep=1",
        ),
        (
            apart([step("s")], [step("rrc", after=(5, 0))]),
            "waits at every size for step 0 of tb 5, which does not exist",
        ),
        (
            apart([step("nop"), step("s", flag=1)], [step("rrc", after=(0, 1))]),
            "for step 1 of tb 0, but no step there or later",
        ),
        (
            apart([step("s", cnt=3, flag=1)], [step("rrc", cnt=3, after=(0, 0))], chunks=3),
            "step 0 (rrc) on line 15 has a dependency that waits for",
        ),
        (
            edited('s_chunks="2"', 's_chunks="1"', cnt=2),
            "bounds: line 5: gpu 0 tb 0 step 1 (r) writes chunks 0 to 1 of the scratch, which has 1",
        ),
        (
            edited('srcoff="0"', 'srcoff="-1"'),
            "bounds: line 4: gpu 0 tb 0 step 0 (s) reads chunks -1 to -1 of the input",
        ),
        (
            apart([step("s")], [step("rrc")]),
            "race: line 4: gpu 0 tb 0 step 0 (s) reads input chunk 0, and gpu 0 tb 1 step 0 (rrc) on line 7 writes it",
        ),
        (
            apart([step("s")], [step("rrc", "i0", "o0")], outofplace=1),
            "race: line 4: in place, gpu 0 tb 0 step 0 (s) reads",
        ),
        (
            pair(step("cpy", "i0", "i1", cnt=2), chunks=3),
            "race: line 4: gpu 0 tb 0 step 0 (cpy) writes a range that overlaps the one it reads",
        ),
        (
            pair(step("s"), step("r")),
            "result: line 5: output chunk 0 of gpu 0 lacks the contribution of rank 0 (and 1 more like it)",
        ),
        (
            pair(*[step("s"), step("rrc")] * 2),
            "result: line 7: output chunk 0 of gpu 0 counts ranks 0, 1 twice, from gpu 0 tb 0 step 3 (rrc) on line 7",
        ),
        (
            pair(step("re", "i0", "i0")),
            "output chunk 0 of gpu 0 lacks the contribution of rank 1 and counts rank 0 twice",
        ),
        (pair(**OUT_OF_PLACE), "result: line 2: output chunk 0 of gpu 0 is unset: nothing writes it"),
        (
            pair(step("cpy", "s0", "i0"), scratch=1),
            "result: line 4: output chunk 0 of gpu 0 is a copy of an unset chunk",
        ),
        (
            pair(step("s"), step("rrc", "s0", "i0"), scratch=1),
            "is rubbish, because gpu 0 tb 0 step 1 (rrc) on line 5 adds an unset chunk",
        ),
        (pair(step("s", "i1"), step("rrc"), chunks=2), "adds input chunk 1 to input chunk 0"),
        (
            pair(step("s"), step("r"), coll="broadcast"),
            "output chunk 0 of gpu 0 holds rank 1's input chunk 0, not rank 0's input chunk 0",
        ),
        (
            pair(chunks=2, coll="alltoall"),
            "output chunk 1 of gpu 0 holds rank 0's input chunk 1, not rank 1's input chunk 0",
        ),
        (
            pair(step("s"), step("rrc"), step("cpy", "i0", "o0"), **OUT_OF_PLACE),
            "input: line 5: gpu 0 tb 0 step 1 (rrc) writes input chunk 0",
        ),
    ],
    ids=lambda value: "" if value.startswith("<") else value[:60],
)
def test_faults_that_no_runtime_could_run(text, expected):
    found = faults(text, "none")
    assert any(expected in each for each in found), found


def test_every_kind_that_can_be_established_is_reported():
    sends = step("s", cnt=3, flag=1), step("cpy", "i0", "s0", cnt=3)
    receives = step("r", cnt=3, after=(0, 0)), step("cpy", "i0", "o0", cnt=3)
    text = apart(sends, receives, chunks=3, scratch=1, maxBytes=None, **OUT_OF_PLACE)
    assert {each.split(":")[0] for each in faults(text)} == {"load", "deadlock", "bounds", "race", "input", "result"}


def test_a_mismatch_raises_no_false_deadlock():
    assert {each.split(":")[0] for each in faults(pair(step("s"), step("rrc"), step("r")))} == {"mismatch"}


def test_another_collective_is_checked_for_all_but_its_result():
    report = swingc.verify(saved(pair(step("s"), step("r"), coll="gather")))
    assert (report.ok, report.warnings) == (True, ("the result is not checked for coll 'gather'",))
    assert "deadlock" in faults(swap(4, coll="gather"), "rccl")[0]


def test_the_root_matters():
    text = swingc.compile(4, "broadcast", root=2).text().replace(' swingc_root="2"', "")
    assert faults(text, root=2) == []
    assert "holds rank 2's input chunk 0, not rank 0's" in faults(text)[0]


def test_writing_a_callers_buffer_outside_the_result_is_a_warning():
    report = swingc.verify(saved(swap(coll="reduce")))
    assert report.ok
    assert "gpu 1 tb 0 step 2 (re) writes input chunk 0, which is the caller's" in report.warnings[0]


def test_different_rounding_is_a_warning():
    report = swingc.verify(saved(swingc.compile(8, algorithm="swing-lat").text()))
    assert (report.ok, report.ranks_round_alike) == (True, False)
    assert "different orders" in report.warnings[0]
