"""What orders two steps of an MSCCL program and what does not, each on a smallest program."""

import pytest
from oracle_program import Machine
from support import block, program, saved, step

import swingc


def races(text, runtime="azure"):
    found = [each for each in swingc.verify(saved(text), runtime=runtime).findings if each.kind == "race"]
    oracle = Machine(text, early_send_flags=runtime == "rccl" and 'proto="LL"' in text)
    assert bool(found) == ("race" in oracle.faults())
    return found


def messages(text, runtime="azure"):
    return [each.message for each in races(text, runtime)]


def alone(*steps, **header):
    """One rank, with a block for each step."""
    return program(lambda *_: [block(each) for each in steps], ranks=1, chunks=3, scratch=3, **header)


@pytest.mark.parametrize(
    ("first", "second", "verbs"),
    [
        (("i0", "s1"), ("i1", "s1"), ("writes", "writes")),
        (("i0", "s1"), ("s1", "s2"), ("writes", "reads")),
        (("s1", "s2"), ("i0", "s1"), ("reads", "writes")),
    ],
)
def test_each_kind_of_conflict_needs_a_dependency(first, second, verbs):
    (found,) = races(alone(step("cpy", *first), step("cpy", *second)))
    assert found.message == (
        f"gpu 0 tb 0 step 0 (cpy) {verbs[0]} scratch chunk 1, "
        f"and gpu 0 tb 1 step 0 (cpy) on line 7 {verbs[1]} it, in no fixed order"
    )
    assert (found.chunk, found.repeats, found.places) == (1, 0, ((0, 0, 0), (0, 1, 0)))
    assert races(alone(step("cpy", *first, flag=1), step("cpy", *second, after=(0, 0)))) == []


def test_two_reads_do_not_race():
    assert races(alone(step("cpy", "i0", "s0"), step("cpy", "i0", "s1"))) == []


def test_a_copy_onto_itself_is_only_a_read():
    idle = step("cpy", "i0", "o0")
    assert races(alone(idle, idle, step("cpy", "i0", "s0"))) == []
    assert "(cpy) reads input chunk 0" in messages(alone(idle, step("cpy", "s0", "i0")))[0]
    assert "(re) writes output chunk 0" in messages(alone(step("re", "i0", "o0"), step("cpy", "i0", "s0")))[0]


def test_a_race_through_the_alias_says_so():
    steps, hint = (step("cpy", "s0", "o0"), step("cpy", "i0", "s1")), " (in place, input and output are one buffer)"
    assert messages(alone(*steps))[0].endswith("in no fixed order" + hint)
    assert races(alone(*steps, inplace=0, outofplace=1)) == []
    overlap = "gpu 0 tb 0 step 0 (cpy) writes a range that overlaps the one it reads"
    assert messages(alone(step("cpy", "i0", "o1", cnt=2))) == [overlap + hint]
    assert messages(alone(step("cpy", "i1", "i0", cnt=2))) == [overlap]
    assert races(alone(step("cpy", "i0", "o1"))) == []


def there_and_back(returning, into):
    """Rank 0 sends two chunks from one block, and receives rank 1's answer in another."""
    first = [block(step("s", cnt=2), send=1), block(step("r", into, cnt=2), recv=1)]
    return program(lambda rank, _: [block(*returning, send=0, recv=0)] if rank else first, chunks=3)


def test_a_relay_protects_the_same_chunks_but_no_shifted_ones():
    relay = [step("rcs", cnt=2)]
    assert races(there_and_back(relay, "i0")) == []
    assert "(s) reads input chunk 1" in messages(there_and_back(relay, "i1"))[0]


def test_an_answer_to_the_whole_message_protects_any_range():
    assert races(there_and_back([step("r", cnt=2), step("s", cnt=2)], "i1")) == []
    assert races(there_and_back([step("s", cnt=2), step("r", cnt=2)], "i0"))


def send_then_overwrite(*sends, waits_for, proto="LL"):
    first = [block(*sends, send=1), block(step("cpy", "s0", "i0", after=(0, waits_for)))]
    second = [block(*[step("r")] * len(sends), recv=0)]
    return program(lambda rank, _: second if rank else first, chunks=2, scratch=1, proto=proto)


def test_on_rccl_under_ll_a_sends_flag_alone_permits_no_overwrite():
    text = send_then_overwrite(step("s", flag=1), waits_for=0)
    (message,) = messages(text, "rccl")
    assert message.endswith("in no fixed order: on rccl under LL, a send raises its flag while it still reads")
    assert races(text, "azure") == []
    assert races(send_then_overwrite(step("s", flag=1), waits_for=0, proto="Simple"), "rccl") == []
    assert races(send_then_overwrite(step("s"), step("s", "i1", flag=1), waits_for=1), "rccl") == []


def test_early_flags_are_not_blamed_for_other_races():
    assert messages(alone(*[step("cpy", "i0", "s0")] * 2, proto="LL"), "rccl")[0].endswith("in no fixed order")


def in_one_block(*after_the_send, answer=(), proto="LL"):
    """Rank 0 sends input chunks 1 and 2, and goes on in the same block."""
    first = [block(step("s", "i1", cnt=2), *after_the_send, send=1, recv=1), block(step("cpy", "i4", "s4", flag=1))]
    second = [block(*(answer or [step("r", cnt=2)]), send=0, recv=0)]
    return program(lambda rank, _: second if rank else first, chunks=5, scratch=5, proto=proto)


@pytest.mark.parametrize(
    ("kind", "dst", "cnt", "chunk"), [("re", "i1", 2, 1), ("cpy", "i2", 1, 2), ("cpy", "i0", 2, 1)]
)
def test_on_rccl_under_ll_the_next_step_can_overtake_a_send(kind, dst, cnt, chunk):
    overwrite = step(kind, "s0", dst, cnt)
    (found,) = races(in_one_block(overwrite), "rccl")
    assert found.message == (
        f"gpu 0 tb 0 step 0 (s) reads input chunk {chunk}, and gpu 0 tb 0 step 1 ({kind}) on line 5 writes it, "
        "in no fixed order: on rccl under LL, a send still reads while the next step begins"
    )
    assert (found.chunk, found.repeats) == (chunk, 0)
    assert races(in_one_block(overwrite), "azure") == []
    assert races(in_one_block(overwrite, proto="Simple"), "rccl") == []
    assert races(in_one_block(step("cpy", "s0", "s2"), overwrite), "rccl") == []
    assert races(in_one_block(step(kind, "s0", dst, cnt, after=(1, 0))), "rccl") == []


@pytest.mark.parametrize(("src", "dst"), [("s0", "i1"), ("s0", "i0"), ("s0", "i3"), ("i2", "i2")])
def test_a_copy_that_starts_alike_or_changes_nothing_sent_may_follow_a_send(src, dst):
    assert races(in_one_block(step("cpy", src, dst)), "rccl") == []


def test_an_overtaken_chunk_is_named_as_the_send_reads_it():
    text = in_one_block(step("re", "s0", "i1")).replace(
        'dstbuf="i" dstoff="1" cnt="2"', 'dstbuf="s" dstoff="1" cnt="2"'
    )
    assert "(s) reads input chunk 1" in messages(text, "rccl")[0]


def test_a_receive_cannot_overtake_the_send_that_it_answers():
    receive, send = step("r", cnt=2), step("s", "i4")
    assert races(in_one_block(step("r", "i2"), answer=[receive, send]), "rccl") == []
    assert races(in_one_block(step("r", "i2"), answer=[send, receive]), "rccl")
