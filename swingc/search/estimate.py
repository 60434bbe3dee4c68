"""Quick estimates from the legs of recipes. They only shortlist: the choice is made by full routing."""

from collections.abc import Sequence

from swingc.algorithms.blueprint import Task, axis_orders
from swingc.algorithms.recipe import recipe_slot
from swingc.algorithms.timeline import in_turn, overlaps
from swingc.cost.model import Cost
from swingc.search.recipes import Leg, Route


def on_a_cube(route: Route, dimensions: int, returns: bool) -> Cost:
    """The recipe on every side of a cube, where parts never meet in a dimension."""
    steps = hops = load = messages = 0.0
    held = 1.0
    for leg in route.legs:
        times = leg.length * (2 if returns and not leg.exchange else 1)
        steps += times * dimensions
        hops += times * dimensions * leg.hops
        messages += times * dimensions**2 * leg.messages
        for _ in range(dimensions):
            load += times * leg.load * held
            held *= leg.keeps
    return Cost(steps, hops, load / (2 * dimensions), messages)


class Estimator:
    def __init__(self, task: Task) -> None:
        self.returns = not task.collective.sliced
        orders = axis_orders(len(task.sides), task.all_ports)
        self._parts = len(orders) * (2 if task.all_ports else 1)
        self._slots = [[(axis, recipe_slot(task.sides, axis, axes)) for axis in axes] for axes in orders]

    def cost(self, routes: Sequence[Route]) -> Cost:
        down = []
        for slots in self._slots:
            held, turns = 1 / self._parts, []
            for axis, leg in in_turn([[(axis, leg) for leg in routes[slot].legs] for axis, slot in slots]):
                turns.append((axis, leg, held))
                held *= leg.keeps
            down.append(turns)
        up = [[turn for turn in turns if not turn[1].exchange] for turns in down]
        steps = hops = load = messages = 0.0
        together: Sequence[tuple[int, Leg, float]]
        for together in (*zip(*down, strict=True), *(zip(*up, strict=True) if self.returns else ())):
            for first, end, busy in overlaps([leg.length for _, leg, _ in together]):
                loads: dict[int, float] = {}
                farthest = 0
                for index in busy:
                    axis, leg, held = together[index]
                    loads[axis] = loads.get(axis, 0) + leg.load * held
                    farthest = max(farthest, leg.hops)
                    messages += (end - first) * leg.messages
                steps += end - first
                hops += (end - first) * farthest
                load += (end - first) * max(loads.values())
        return Cost(steps, hops, load, messages)
