"""Combines the sides' recipes: in every way where they are few, and else by descent."""

import math
from collections.abc import Callable
from heapq import nsmallest
from itertools import product

from swingc.algorithms.blueprint import Task
from swingc.algorithms.recipe import name_of
from swingc.cost.model import Cost, Speeds
from swingc.search.estimate import Estimator, on_a_cube
from swingc.search.recipes import PricedRecipe, SideRecipes

# A sending and a receiving block for each peer then fit the smallest runtime.
MOST_PEERS = 32
_KEPT_FOR_A_SIDE = 6
_TRIED_IN_FULL = 256  # combinations


class Shortlist:
    def __init__(self, task: Task, topology: str, speeds: Speeds, allow_rank_rounding: bool) -> None:
        self._task, self._speeds, self._estimator = task, speeds, Estimator(task)
        self._estimates: dict[tuple[PricedRecipe, ...], Cost] = {}
        any_rounding = allow_rank_rounding or task.collective.rooted
        self._candidates = {
            side: [
                (recipe, [on_a_cube(recipe, each, self._estimator.returns) for each in sorted({1, len(task.sides)})])
                for recipe in SideRecipes(side, task, topology).recipes()
                if recipe.rounds_alike or any_rounding
            ]
            for side in set(task.sides)
        }

    def names(self, size: int) -> list[str]:
        """Recipes for this size, the most promising first."""
        sides = self._task.sides
        options = {side: self._options(side, size) for side in self._candidates}
        times: dict[tuple[PricedRecipe, ...], float] = {}

        def time(recipes: tuple[PricedRecipe, ...]) -> float:
            if recipes not in times:
                if recipes not in self._estimates:
                    self._estimates[recipes] = self._estimator.cost(recipes)
                times[recipes] = self._speeds.time_us(self._estimates[recipes], size)
            # Steer away from what cannot be used, but leave a slope to descend by.
            return times[recipes] * (1 + 100 * self._excess(recipes))

        if math.prod(len(options[side]) for side in sides) <= _TRIED_IN_FULL:
            for recipes in product(*(options[side] for side in sides)):
                time(recipes)
        else:
            for end in (0, -1):
                self._descend(tuple(options[side][end] for side in sides), options, time)
        usable = sorted((recipes for recipes in times if not self._excess(recipes)), key=time)
        return [name_of([recipe.words for recipe in recipes]) for recipes in usable if recipes]

    def _descend(
        self,
        best: tuple[PricedRecipe, ...],
        options: dict[int, list[PricedRecipe]],
        time: Callable[[tuple[PricedRecipe, ...]], float],
    ) -> None:
        """Changes all sides of one length, or a single side, for as long as that lowers the time."""
        sides, before = self._task.sides, None
        groups = [{axis for axis, other in enumerate(sides) if other == side} for side in dict.fromkeys(sides)]
        groups += [{axis} for axis, side in enumerate(sides) if sides.count(side) > 1]
        while best != before:
            before = best
            for group in groups:
                changed = [
                    tuple(recipe if axis in group else kept for axis, kept in enumerate(best))
                    for recipe in options[sides[min(group)]]
                ]
                best = min([best, *changed], key=time)

    def _excess(self, recipes: tuple[PricedRecipe, ...]) -> int:
        mixed = self._task.collective.rooted and len({recipe.words[0].exchange for recipe in recipes}) > 1
        return max(0, sum(recipe.peers for recipe in recipes) - MOST_PEERS) + mixed

    def _options(self, side: int, size: int) -> list[PricedRecipe]:
        """The best alone and on a cube. Other sides shrink the data first, so smaller sizes count too."""
        candidates, options = self._candidates[side], []
        fair_share = MOST_PEERS // len(self._task.sides)
        for entries in (candidates, [entry for entry in candidates if entry[0].peers <= fair_share]):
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
