"""Builds, prices and lowers the schedules of one request, remembering what has been tried."""

from contextlib import suppress
from functools import cached_property, lru_cache
from typing import TYPE_CHECKING

from swingc.algorithms.blueprint import Task
from swingc.algorithms.compose import build
from swingc.algorithms.table import IN_THE_PAPER
from swingc.errors import FaultError, FitError, InputError
from swingc.findings import with_kind
from swingc.frontend.network import Network, speeds_of
from swingc.frontend.rank_map import RankMap, positions_of
from swingc.frontend.request import Request
from swingc.ir.collective import COLLECTIVES
from swingc.ir.schedule import Schedule, check_size
from swingc.ir.spread import with_power_of_two_chunks
from swingc.targets.msccl.check.checker import check
from swingc.targets.msccl.lower.assemble import lower
from swingc.targets.msccl.program import Program
from swingc.targets.msccl.read import Source
from swingc.targets.msccl.runtimes import MAX_RANKS, RUNTIMES, Runtime

if TYPE_CHECKING:
    from swingc.search.choose import Chooser


class Workshop:
    def __init__(self, request: Request, rank_map: RankMap | None, network: Network | None) -> None:
        self.request, self.network, self.runtime = request, network or Network(), RUNTIMES[request.runtime]
        self.task = Task(request.dims, COLLECTIVES[request.collective], request.ports == "all")
        self.positions = None if rank_map is None else positions_of(rank_map, request.dims)
        self._fits: dict[tuple[str, bool], bool] = {}
        # The last schedule that auto tries is its choice, which is then wanted again.
        self.build, self.lower = lru_cache(maxsize=1)(self._build), lru_cache(maxsize=1)(self._lower)

    def _build(self, name: str) -> Schedule:
        schedule = build(name, self.task, self.request.root, self.positions)
        return with_power_of_two_chunks(schedule) if self.request.power_of_two_chunks else schedule

    def _lower(self, name: str, in_place: bool) -> Program:
        return lower(self.build(name), self.runtime, in_place, self.request.instances, self.request.proto)

    def lower_if_it_fits(self, name: str, in_place: bool) -> Program | None:
        with suppress(FitError, InputError):
            return self.lower(name, in_place)
        return None

    def fits(self, name: str, in_place: bool) -> bool:
        if (name, in_place) not in self._fits:
            self._fits[name, in_place] = self.task.ranks <= MAX_RANKS and bool(self.lower_if_it_fits(name, in_place))
        return self._fits[name, in_place]

    @cached_property
    def chooser(self) -> "Chooser":
        from swingc.search.choose import Chooser

        speeds = speeds_of(self.network)
        return Chooser(self.task, self.build, self.network.topology, speeds, self.request.allow_rank_rounding)

    def cheapest(self, size: int, must_fit: bool = False, must_verify: bool = False) -> str:
        """A schedule from outside the paper must fit the runtime wherever swing-bw does."""
        in_place = self.request.in_place
        for name in self.chooser.ranked(size):
            if must_fit and self.task.ranks <= MAX_RANKS:
                usable = self.fits(name, in_place)
            else:
                usable = name in IN_THE_PAPER or not self.fits("swing-bw", in_place) or self.fits(name, in_place)
            if usable and (not must_verify or self._verifiable(name)):
                return name
        return "swing-bw"  # whose refusal then says why nothing can be used

    def _verifiable(self, name: str) -> bool:
        with suppress(InputError):
            check_size(self.build(name))
            return True
        return False


def checked(program: Program, runtime: Runtime, root: int) -> Program:
    findings = check(Source(program), runtime, root, strict=True).findings
    if findings:
        raise FaultError(f"the lowered program is faulty, which is a bug in swingc: {with_kind(findings[0])}")
    return program
