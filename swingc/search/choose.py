"""Ranks real schedules by their routed cost."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property

from swingc.algorithms.blueprint import Task
from swingc.algorithms.table import ALGORITHMS, find
from swingc.cost.model import Routed, Speeds, route
from swingc.errors import InputError
from swingc.ir.schedule import Schedule
from swingc.search.shortlist import Shortlist
from swingc.topology.networks import fabric

_RECIPES_AT_A_TIME = 4
_MOST_RECIPES = 24


class Chooser:
    """`build` makes the schedule of a name, as the user would get it."""

    def __init__(
        self, task: Task, build: Callable[[str], Schedule], topology: str, speeds: Speeds, allow_rank_rounding: bool
    ) -> None:
        self.task, self.speeds, self.fabric = task, speeds, fabric(topology, task.dims)
        self._build, self._topology, self._allow_rank_rounding = build, topology, allow_rank_rounding
        self._routed: dict[str, Routed] = {}

    def routed(self, name: str) -> Routed:
        if name not in self._routed:
            self._routed[name] = route(self._build(name), self.fabric)
        return self._routed[name]

    def _usable(self, names: list[str]) -> list[str]:
        usable = []
        for name in names:
            with suppress(InputError):
                if self._allow_rank_rounding or find(name)(self.task).rounds_alike:
                    self.routed(name)
                    usable.append(name)
        return usable

    @cached_property
    def _named(self) -> list[str]:
        return self._usable(list(ALGORITHMS))

    @cached_property
    def _shortlist(self) -> Shortlist:
        return Shortlist(self.task, self._topology, self.speeds, self._allow_rank_rounding)

    def time_us(self, name: str, size: int) -> float:
        return self.speeds.time_us(self.routed(name).cost, size)

    def ranked(self, size: int) -> Iterator[str]:
        """Names from the cheapest on. More recipes are routed only as earlier ones are passed over."""
        waiting = self._shortlist.names(size)[:_MOST_RECIPES]
        pool, recipes = list(self._named), 0
        while pool or waiting:
            while waiting and recipes < _RECIPES_AT_A_TIME:
                added = self._usable([waiting.pop(0)])
                pool += added
                recipes += len(added)
            if not pool:
                return
            # Rounding noise must not beat an earlier, simpler name.
            best = min(pool, key=lambda name: float(f"{self.time_us(name, size):.9e}"))
            pool.remove(best)
            recipes -= best not in ALGORITHMS
            yield best
