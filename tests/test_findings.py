"""All that the checker says of each smallest broken program: wording, kinds, places and counts.

Other tests assert the gist. After a change of wording, run `pytest --update tests/test_findings.py` and read the diff.
"""

import test_checker
import test_runtime_rules
from small_programs import OUT_OF_PLACE, edited, pair
from support import ROOT, block, program, saved, step, swap

import swingc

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
    "right in place only": swap(outofplace=1),
    "input is rewritten with what it held": pair(
        step("cpy", "i0", "s0"), step("cpy", "s0", "i0"), step("s"), step("rrc", "i0", "o0"), scratch=1, **OUT_OF_PLACE
    ),
}


def cases_of(test):
    """The program of each of a test's parameter sets, titled by the gist that it expects."""
    return [(case[-1].splitlines()[0], case[0]) for case in test.pytestmark[0].args[1]]


def spelled(finding):
    where = (f"{name} {getattr(finding, name)}" for name in ("rank", "step", "chunk", "places"))
    return f"{finding.kind}: {finding} [{', '.join(where)}]"


def said_of(text, runtime):
    report = swingc.verify(saved(text), runtime=runtime)
    refused = {}
    for name, findings in report.refusals.items():
        for finding in findings:
            refused.setdefault(spelled(finding), []).append(name)
    if runtime is None:
        return [f"on {', '.join(names)}, {why}" for why, names in refused.items()]
    return [*map(spelled, report.findings), *(f"warning: {warning}" for warning in report.warnings)]


def test_findings_are_as_recorded(request):
    lines = []
    for runtime, cases in (
        ("none", [*cases_of(test_checker.test_faults_that_no_runtime_could_run), *FURTHER_CASES.items()]),
        (None, cases_of(test_runtime_rules.test_what_particular_runtimes_refuse)),
    ):
        for title, text in cases:
            lines += [f"# {title}", *said_of(text, runtime)]
    made = "\n".join(lines) + "\n"
    if request.config.getoption("--update"):
        GOLDEN.write_text(made)
    assert made == GOLDEN.read_text()
