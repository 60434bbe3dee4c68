"""The gates that a schedule and a program pass before anything uses them."""

from swingc.errors import FaultError
from swingc.findings import with_kind
from swingc.ir.schedule import Schedule, title
from swingc.targets.interface import Program
from swingc.verifier.proof import Proof, prove


def proved(schedule: Schedule) -> Proof:
    proof = prove(schedule)
    if proof.findings:
        raise FaultError(f"{title(schedule)} is faulty: {proof.findings[0]}")
    return proof


def checked(program: Program, root: int) -> Program:
    """For a program that swingc has lowered."""
    verdict = program.check(root, strict=True)
    if fault := with_kind(verdict.findings[0]) if verdict.findings else verdict.unchecked:
        raise FaultError(f"the lowered program is faulty, which is a bug in swingc: {fault}")
    return program
