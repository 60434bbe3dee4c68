"""Quick estimates from the phases of recipes. They only shortlist: the choice is made by full routing."""

from collections.abc import Sequence
from typing import NamedTuple

from swingc.algorithms.blueprint import Task, courses, part_weights
from swingc.algorithms.recipe import recipe_slot
from swingc.algorithms.timeline import overlaps, tier_by_tier
from swingc.cost.model import Cost, Speeds
from swingc.search.recipes import PricedPhase, PricedRecipe


class Estimate(NamedTuple):
    latency_us: float
    us_per_byte: float

    def time_us(self, size: float) -> float:
        return self.latency_us + self.us_per_byte * size


def on_a_cube(recipe: PricedRecipe, dimensions: int, returns: bool, speeds: Speeds) -> Estimate:
    """The recipe on every side of a cube, where parts never meet on a side."""
    steps = hops = load = messages = 0.0
    held = 1.0
    for phase in recipe.phases:
        times = phase.length * (2 if returns and not phase.exchange else 1)
        steps += times * dimensions
        hops += times * dimensions * phase.hops
        messages += times * dimensions**2 * phase.messages
        for _ in range(dimensions):
            load += times * phase.load * held
            held *= phase.keeps
    return Estimate(speeds.latency_us(Cost(steps, hops, 0, messages)), load / (2 * dimensions) / speeds.bytes_per_us)


class Estimator:
    def __init__(self, task: Task, speeds: Speeds) -> None:
        self._returns, self._speeds = not task.collective.sliced, speeds
        self._tiers = [len(tier) for tier in task.tiers]
        ways = courses(task)
        weights = part_weights(task, ways)
        # A phase is priced together with its mirror image, so the plain parts stand for both.
        self._parts = [
            (weight / sum(weights), [(axis, recipe_slot(task, axis, course.axes)) for axis in course.axes])
            for course, weight in zip(ways, weights, strict=True)
            if not course.mirror
        ]
        sides = [speeds.along(axis) for axis in range(len(task.sides))]
        self._sides = [
            (side.latency_us(Cost(steps=1)), side.latency_us(Cost(hops=1)), side.bytes_per_us) for side in sides
        ]

    def estimate(self, recipes: Sequence[PricedRecipe]) -> Estimate:
        down = []
        for held, slots in self._parts:
            queues, phases = [[(axis, phase) for phase in recipes[slot].phases] for axis, slot in slots], []
            for axis, phase in tier_by_tier(queues, self._tiers, lambda entry: entry[1].exchange):
                phases.append((axis, phase, held))
                held *= phase.keeps
            down.append(phases)
        up = [[entry for entry in phases if not entry[1].exchange] for phases in down]
        latency = per_byte = 0.0
        together: Sequence[tuple[int, PricedPhase, float]]
        for together in (*zip(*down, strict=True), *(zip(*up, strict=True) if self._returns else ())):
            for first, end, busy in overlaps([phase.length for _, phase, _ in together]):
                loads: dict[int, float] = {}
                slowest = messages = 0.0
                for index in busy:
                    axis, phase, held = together[index]
                    ends_us, hop_us, bytes_per_us = self._sides[axis]
                    loads[axis] = loads.get(axis, 0) + phase.load * held / bytes_per_us
                    slowest = max(slowest, ends_us + phase.hops * hop_us)
                    messages += phase.messages
                latency += (end - first) * (slowest + messages * self._speeds.message_us)
                per_byte += (end - first) * max(loads.values())
        return Estimate(latency, per_byte)
