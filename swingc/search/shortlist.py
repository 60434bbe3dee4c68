"""Combines the sides' recipes: in every way where they are few, and else by descent."""

import math
from collections.abc import Callable
from heapq import nsmallest
from itertools import product

from swingc.algorithms.blueprint import Task
from swingc.algorithms.recipe import name_of
from swingc.cost.model import Cost, Speeds
from swingc.search.estimate import Estimator, on_a_cube
from swingc.search.recipes import Cookbook, Route

# A sending and a receiving block for each peer then fit the smallest runtime.
MOST_PEERS = 32
_KEPT_FOR_A_SIDE = 6
_TRIED_IN_FULL = 256  # combinations


class Shortlist:
    def __init__(self, task: Task, topology: str, speeds: Speeds, allow_rank_rounding: bool) -> None:
        self._task, self._speeds, self._estimator = task, speeds, Estimator(task)
        self._estimates: dict[tuple[Route, ...], Cost] = {}
        any_rounding = allow_rank_rounding or task.collective.rooted
        self._menus = {
            side: [
                (route, [on_a_cube(route, each, self._estimator.returns) for each in sorted({1, len(task.sides)})])
                for route in Cookbook(side, task, topology).routes()
                if route.rounds_alike or any_rounding
            ]
            for side in set(task.sides)
        }

    def names(self, size: int) -> list[str]:
        """Recipes for this size, the most promising first."""
        sides = self._task.sides
        options = {side: self._options(side, size) for side in self._menus}
        times: dict[tuple[Route, ...], float] = {}

        def time(routes: tuple[Route, ...]) -> float:
            if routes not in times:
                if routes not in self._estimates:
                    self._estimates[routes] = self._estimator.cost(routes)
                times[routes] = self._speeds.time_us(self._estimates[routes], size)
            # Steer away from what cannot be used, but leave a slope to descend by.
            return times[routes] * (1 + 100 * self._excess(routes))

        if math.prod(len(options[side]) for side in sides) <= _TRIED_IN_FULL:
            for routes in product(*(options[side] for side in sides)):
                time(routes)
        else:
            for end in (0, -1):
                self._descend(tuple(options[side][end] for side in sides), options, time)
        usable = sorted((routes for routes in times if not self._excess(routes)), key=time)
        return [name_of([route.recipe for route in routes]) for routes in usable if routes]

    def _descend(
        self, best: tuple[Route, ...], options: dict[int, list[Route]], time: Callable[[tuple[Route, ...]], float]
    ) -> None:
        """Changes all sides of one length, or a single side, for as long as that lowers the time."""
        sides, before = self._task.sides, None
        groups = [{axis for axis, other in enumerate(sides) if other == side} for side in dict.fromkeys(sides)]
        groups += [{axis} for axis, side in enumerate(sides) if sides.count(side) > 1]
        while best != before:
            before = best
            for group in groups:
                changed = [
                    tuple(route if axis in group else kept for axis, kept in enumerate(best))
                    for route in options[sides[min(group)]]
                ]
                best = min([best, *changed], key=time)

    def _excess(self, routes: tuple[Route, ...]) -> int:
        mixed = self._task.collective.rooted and len({route.recipe[0].exchange for route in routes}) > 1
        return max(0, sum(route.peers for route in routes) - MOST_PEERS) + mixed

    def _options(self, side: int, size: int) -> list[Route]:
        """The best alone and on a cube. Other sides shrink the data first, so smaller sizes count too."""
        menu, options = self._menus[side], []
        fair_share = MOST_PEERS // len(self._task.sides)
        for entries in (menu, [entry for entry in menu if entry[0].peers <= fair_share]):
            for shape, scale, kept in (
                (-1, 1, _KEPT_FOR_A_SIDE),
                (-1, 4, 2),
                (-1, 1 / 8, 2),
                (0, 1, 2),
                (0, 1 / 8, 2),
                (0, 1 / 64, 2),
            ):
                ranked = [self._speeds.time_us(costs[shape], size * scale) for _, costs in entries]
                options += [entries[index][0] for index in nsmallest(kept, range(len(entries)), key=ranked.__getitem__)]
        return list(dict.fromkeys(options))
