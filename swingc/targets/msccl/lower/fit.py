"""Refusals for what a runtime cannot hold: the need and the limit. The compile job finds a way out."""

from dataclasses import dataclass

from swingc.errors import FitError
from swingc.ir.schedule import Schedule, range_count, title
from swingc.targets.interface import Settings
from swingc.targets.msccl import runtimes
from swingc.targets.msccl.runtimes import Runtime


def check_ranks(ranks: int) -> None:
    if ranks > runtimes.MAX_RANKS:
        raise FitError(
            f"MSCCL XML cannot hold {ranks:,} ranks: every runtime's limit is {runtimes.MAX_RANKS:,}. "
            "To keep the schedule, write JSON instead (-o schedule.json); --dry-run only verifies it."
        )


@dataclass(frozen=True)
class Fit:
    schedule: Schedule
    runtime: Runtime
    settings: Settings

    def require(self, need: int, limit: int, what: str) -> None:
        if need > limit:
            raise FitError(
                f"{title(self.schedule)} does not fit {self.runtime.name}: it needs {need:,} {what}, "
                f"and the limit is {limit:,}."
            )

    def before_lowering(self) -> None:
        ranks = self.schedule.ranks
        check_ranks(ranks)
        self.offsets(self.schedule.chunks * self.settings.instances)
        self.elements(2 * range_count(self.schedule) * self.settings.instances // ranks, "or more ")

    def offsets(self, chunks: int) -> None:
        self.require(chunks, runtimes.MAX_OFFSET + 1, "chunks in one buffer")

    def elements(self, on_a_rank: int, qualifier: str = "") -> None:
        need = 1 + self.schedule.ranks + on_a_rank
        self.require(need, runtimes.MAX_ELEMENTS, f"{qualifier}XML elements on one rank")

    def resource(self, need: int, limit: str, what: str) -> None:
        self.require(need, getattr(self.runtime, limit), what)
