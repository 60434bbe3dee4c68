"""The table of targets. Each is imported on first use, so that the command line starts quickly."""

from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from swingc.targets.interface import Target


@dataclass(frozen=True)
class Entry:
    module: str  # which holds TARGET
    format: str  # as --format names it
    suffix: str
    runtimes: tuple[str, ...]

    @property
    def target(self) -> "Target":
        target: Target = import_module(self.module).TARGET
        return target


TARGETS = (Entry("swingc.targets.msccl.target", "xml", ".xml", ("azure", "msccl", "rccl")),)
RUNTIMES = {runtime: entry for entry in TARGETS for runtime in entry.runtimes}
