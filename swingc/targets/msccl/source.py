"""A program, with what was wrong in the text that it came from."""

from dataclasses import dataclass

from swingc.findings import Finding
from swingc.targets.msccl.program import Program


@dataclass(frozen=True)
class Source:
    """A file as read. Where it has `damage`, the program holds 0 for what could not be read."""

    program: Program
    damage: tuple[Finding, ...] = ()
    misspellings: tuple[Finding, ...] = ()  # the program is clear, but a runtime refuses or misreads it
    ignored: tuple[str, ...] = ()  # the names of unknown elements
    first_element: str = "algo"
    later_algos: int = 0  # runtimes load only the first
