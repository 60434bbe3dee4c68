"""Quick estimates from the phases of recipes. They only shortlist: the choice is made by full routing."""

from collections.abc import Sequence

from swingc.algorithms.blueprint import Task, axis_orders
from swingc.algorithms.recipe import recipe_slot
from swingc.algorithms.timeline import overlaps, round_robin
from swingc.cost.model import Cost
from swingc.search.recipes import PricedPhase, PricedRecipe


def on_a_cube(recipe: PricedRecipe, dimensions: int, returns: bool) -> Cost:
    """The recipe on every side of a cube, where parts never meet in a dimension."""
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
    return Cost(steps, hops, load / (2 * dimensions), messages)


class Estimator:
    def __init__(self, task: Task) -> None:
        self.returns = not task.collective.sliced
        orders = axis_orders(len(task.sides), task.all_ports)
        self._parts = len(orders) * (2 if task.all_ports else 1)
        self._slots = [[(axis, recipe_slot(task.sides, axis, axes)) for axis in axes] for axes in orders]

    def cost(self, recipes: Sequence[PricedRecipe]) -> Cost:
        down = []
        for slots in self._slots:
            held, phases = 1 / self._parts, []
            for axis, phase in round_robin([[(axis, phase) for phase in recipes[slot].phases] for axis, slot in slots]):
                phases.append((axis, phase, held))
                held *= phase.keeps
            down.append(phases)
        up = [[entry for entry in phases if not entry[1].exchange] for phases in down]
        steps = hops = load = messages = 0.0
        together: Sequence[tuple[int, PricedPhase, float]]
        for together in (*zip(*down, strict=True), *(zip(*up, strict=True) if self.returns else ())):
            for first, end, busy in overlaps([phase.length for _, phase, _ in together]):
                loads: dict[int, float] = {}
                farthest = 0
                for index in busy:
                    axis, phase, held = together[index]
                    loads[axis] = loads.get(axis, 0) + phase.load * held
                    farthest = max(farthest, phase.hops)
                    messages += (end - first) * phase.messages
                steps += end - first
                hops += (end - first) * farthest
                load += (end - first) * max(loads.values())
        return Cost(steps, hops, load, messages)
