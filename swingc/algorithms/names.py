"""How an algorithm's name carries its settings, so that the name alone rebuilds a schedule.

name    = base { "+" setting } [ "@" ports ]
setting = "mesh" | "fanout=" number | ("order" | "weights") "=" number { "/" number }    one for each side above 1
"""

import re
from dataclasses import dataclass, replace
from typing import Self

from swingc.algorithms.blueprint import NotApplicable, Task
from swingc.errors import InputError
from swingc.words import quoted, shape_text

MOST_WEIGHT = 64
_SETTING = re.compile(r"mesh|fanout=[1-9][0-9]{0,8}|(order|weights)=[1-9][0-9]?(/[1-9][0-9]?)*")


@dataclass(frozen=True)
class Name:
    """The fields after `base` are those of `Task`."""

    base: str
    mesh: bool = False
    fanout: int | None = None
    order: tuple[int, ...] = ()
    weights: tuple[int, ...] = ()
    ports: int | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        rest, at, ports = text.partition("@")
        if at and not re.fullmatch(r"[1-9][0-9]{0,8}", ports):
            raise InputError(f"{quoted(text)}: write a number of ports after the @, and last, as in swing-bw@2")
        base, *settings = rest.split("+")
        given: dict[str, tuple[int, ...]] = {}
        for setting in settings:
            key, _, numbers = setting.partition("=")
            if key in given or not _SETTING.fullmatch(setting):
                raise InputError(
                    f"{quoted('+' + setting)} is no setting of an algorithm, or is given twice. Write +mesh, "
                    f"+fanout=16, or with a number from 1 to {MOST_WEIGHT} for each side +order=2/1 or +weights=1/8."
                )
            given[key] = tuple(map(int, numbers.split("/"))) if numbers else ()
        order, weights = given.get("order", ()), given.get("weights", ())
        if max(order + weights, default=1) > MOST_WEIGHT:
            raise InputError(f"{quoted(text)}: the number for a side must be from 1 to {MOST_WEIGHT}")
        fanout = given["fanout"][0] if "fanout" in given else None
        return cls(base, "mesh" in given, fanout, order, weights, int(ports) if at else None)

    def __str__(self) -> str:
        spelled = (f"{key}={'/'.join(map(str, numbers))}" if numbers else key for key, numbers in self.settings.items())
        return "+".join([self.base, *spelled]) + (f"@{self.ports}" if self.ports else "")

    @property
    def _lists(self) -> dict[str, tuple[int, ...]]:
        return {"order": self.order, "weights": self.weights}

    @property
    def settings(self) -> dict[str, tuple[int, ...]]:
        """Those that it carries, with their numbers."""
        found: dict[str, tuple[int, ...]] = {"mesh": ()} if self.mesh else {}
        numbered = {"fanout": (self.fanout,) if self.fanout else (), **self._lists}
        return found | {key: numbers for key, numbers in numbered.items() if numbers}

    def applied_to(self, task: Task) -> Task:
        if self.ports and task.ports not in (None, self.ports):
            raise InputError(f"{self} disagrees with --ports {task.ports}. Give the ports once.")
        for key, numbers in self._lists.items():
            if numbers and len(numbers) != len(task.sides):
                raise NotApplicable(
                    f"{self} does not apply to {shape_text(task.dims)}: +{key} takes a number for each side above 1"
                )
        if self.fanout and not task.collective.rooted:
            raise NotApplicable(f"{self} does not apply to {task.collective.name}: +fanout is for broadcast and reduce")
        ports = self.ports or task.ports
        return replace(task, mesh=self.mesh, fanout=self.fanout, order=self.order, weights=self.weights, ports=ports)
