"""All that the checker says of each smallest broken program: wording, kinds, places and counts.

Other tests assert the gist. After a change of wording, run `pytest --update tests/test_findings.py` and read the diff.
"""

import test_checker
import test_runtime_rules
from small_programs import OUT_OF_PLACE, edited, pair
from support import ROOT, alltoall, block, program, saved, step, swap

import swingc
from swingc.targets.msccl.runtimes import MSCCL

GOLDEN = ROOT / "tests/golden/findings.txt"


def ring_that_waits(ranks):
    def blocks(rank, following):
        return [block(step("r"), step("s"), send=following, recv=(rank - 1) % ranks)]

    return program(blocks, ranks=ranks)


FURTHER_CASES = {
    "no gpu": program(None, ranks=0),
    "no chunk count": swap(nchunksperloop=None),
    "a negative window": swap(minBytes=-1),
    "a peer just past the last": edited('send="1"', 'send="2"'),
    "a peer below -1": edited('recv="1"', 'recv="-2"'),
    "a negative channel": edited('chan="0"', 'chan="-1"'),
    "two blocks receive from one peer": program(lambda _, peer: [block(recv=peer)] * 2),
    "a cycle that is shown whole": ring_that_waits(12),
    "a cycle that is cut short": ring_that_waits(13),
    "a cycle of dependencies": program(
        lambda *_: [block(step("cpy", after=(1 - number, 0), flag=1)) for number in range(2)], ranks=1
    ),
    "rubbish stays the fault of its first step": pair(
        step("re", "s0", "i0"), step("re", "i0", "i1"), step("cpy", "i1", "i0"), chunks=2, scratch=1
    ),
    "a sound and an unsound chunk in one step": pair(
        step("s"), step("r", "s0"), step("re", "s0", "i0", cnt=2), chunks=2, scratch=2
    ),
    "a sum in the wrong chunk": pair(step("s"), step("rrc"), step("cpy", "i0", "i1"), chunks=2),
    "an allgather that sends nothing": pair(chunks=2, coll="allgather"),
    "a write before the own slice": pair(step("cpy", "i1", "i0"), chunks=2, coll="reducescatter"),
    "a write after the own slice": pair(step("cpy", "i0", "i1"), chunks=2, coll="reducescatter"),
    "a broadcast from the other root": program(
        lambda rank, peer: [block(step("s" if rank else "r"), send=peer, recv=peer)], coll="broadcast"
    ),
    "a reduce to the other root": program(
        lambda rank, peer: [block(step("rrc" if rank else "s"), send=peer, recv=peer)], coll="reduce"
    ),
    "a second chunk is added to the wrong one": pair(
        step("cpy", "i1", "s0"), step("cpy", "i0", "s1"), step("re", "s0", "i1", cnt=2), chunks=3, scratch=2
    ),
    "a stray write that is also out of bounds": pair(step("cpy", "i0", "i1"), coll="reduce"),
    "right in place only": swap(outofplace=1),
    "input is rewritten with what it held": pair(
        step("cpy", "i0", "s0"), step("cpy", "s0", "i0"), step("s"), step("rrc", "i0", "o0"), scratch=1, **OUT_OF_PLACE
    ),
}


def ranks_that_only_declare(count):
    """Rank 1 has so many sending blocks, the first to rank 0, and then one more block."""
    sending = [block(send=peer) for peer in range(count + 1) if peer != 1]
    return program(
        lambda rank, _: [*sending[1:], sending[0], block()] if rank == 1 else [block(recv=1)],
        ranks=count + 1,
        coll="send",
    )


RISKY_CASES = {
    "a rank with no block": program(lambda *_: [], ranks=1),
    "peers that only one end declares": program(
        lambda rank, _: [block() if rank else block(send=1, recv=1)], coll="send"
    ),
    "a channel that is nearly full": ranks_that_only_declare(31),
    "a full channel": ranks_that_only_declare(32),
    "the name of a built-in": program(
        alltoall, chunks=2, coll="alltoall", name=MSCCL.built_in_alltoall, **OUT_OF_PLACE
    ),
    "a long fused run": pair(*[step("re", "i0", "s0")] * 16, scratch=1, coll="send"),
    "smaller FIFOs": swap(9, proto="LL", maxBytes=9 << 14),
}


def cases_of(test):
    """The program of each of a test's parameter sets, titled by the gist that it expects."""
    return [(case[-1].splitlines()[0], case[0]) for case in test.pytestmark[0].args[1]]


def spelled(finding):
    where = (f"{name} {getattr(finding, name)}" for name in ("rank", "step", "chunk", "places"))
    return f"{finding.kind}: {finding} [{', '.join(where)}]"


def refusals_of(text):
    report, refused = swingc.verify(saved(text)), {}
    for name, findings in report.refusals.items():
        for finding in findings:
            refused.setdefault(spelled(finding), []).append(name)
    return [f"on {', '.join(names)}, {why}" for why, names in refused.items()]


def verdict_on(text, runtime=None):
    report = swingc.verify(saved(text), runtime=runtime)
    return [*map(spelled, report.findings), *(f"warning: {warning}" for warning in report.warnings)]


def test_findings_are_as_recorded(request):
    lines = []
    faulty = [*cases_of(test_checker.test_faults_that_no_runtime_could_run), *FURTHER_CASES.items()]
    for said_of, cases in (
        (lambda text: verdict_on(text, "none"), faulty),
        (verdict_on, RISKY_CASES.items()),
        (refusals_of, cases_of(test_runtime_rules.test_what_particular_runtimes_refuse)),
    ):
        for title, text in cases:
            lines += [f"# {title}", *said_of(text)]
    made = "\n".join(lines) + "\n"
    if request.config.getoption("--update"):
        GOLDEN.write_text(made)
    assert made == GOLDEN.read_text()
