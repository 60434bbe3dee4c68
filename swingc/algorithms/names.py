"""How an algorithm's name carries its settings, so that the name alone rebuilds a schedule.

name    = base { "+" setting } [ "@" ports ]
setting = "mesh" | ("order" | "weights") "=" number { "/" number }      a number for each side above 1
"""

import re
from dataclasses import dataclass, replace
from typing import Self

from swingc.algorithms.blueprint import NotApplicable, Task
from swingc.errors import InputError
from swingc.words import quoted, shape_text

MOST_WEIGHT = 64
_FOR_EACH_SIDE = re.compile(r"(order|weights)=([1-9][0-9]?(?:/[1-9][0-9]?)*)")


@dataclass(frozen=True)
class Name:
    """The fields after `base` are those of `Task`."""

    base: str
    mesh: bool = False
    order: tuple[int, ...] = ()
    weights: tuple[int, ...] = ()
    ports: int | None = None

    @classmethod
    def parse(cls, text: str) -> Self:
        rest, at, ports = text.partition("@")
        if at and not re.fullmatch(r"[1-9][0-9]{0,8}", ports):
            raise InputError(f"{quoted(text)}: write a number of ports after the @, and last, as in swing-bw@2")
        base, *settings = rest.split("+")
        lists: dict[str, tuple[int, ...]] = {}
        for setting in settings:
            match = _FOR_EACH_SIDE.fullmatch(setting)
            if match and match[1] not in lists:
                lists[match[1]] = tuple(map(int, match[2].split("/")))
            elif setting != "mesh":
                raise InputError(
                    f"{quoted('+' + setting)} is no setting of an algorithm, or is given twice. Write +mesh, "
                    f"+order=2/1 or +weights=1/8, with a number from 1 to {MOST_WEIGHT} for each side."
                )
        if any(max(numbers) > MOST_WEIGHT for numbers in lists.values()):
            raise InputError(f"{quoted(text)}: the number for a side must be from 1 to {MOST_WEIGHT}")
        return cls(
            base, "mesh" in settings, lists.get("order", ()), lists.get("weights", ()), int(ports) if at else None
        )

    def __str__(self) -> str:
        lists = [f"+{key}={'/'.join(map(str, numbers))}" for key, numbers in self._lists.items() if numbers]
        return "".join([self.base, "+mesh" * self.mesh, *lists, f"@{self.ports}" if self.ports else ""])

    @property
    def _lists(self) -> dict[str, tuple[int, ...]]:
        return {"order": self.order, "weights": self.weights}

    @property
    def settings(self) -> list[str]:
        return ["mesh"] * self.mesh + [key for key, numbers in self._lists.items() if numbers]

    def applied_to(self, task: Task) -> Task:
        if self.ports and task.ports not in (None, self.ports):
            raise InputError(f"{self} disagrees with --ports {task.ports}. Give the ports once.")
        for key, numbers in self._lists.items():
            if numbers and len(numbers) != len(task.sides):
                raise NotApplicable(
                    f"{self} does not apply to {shape_text(task.dims)}: +{key} takes a number for each side above 1"
                )
        return replace(task, mesh=self.mesh, order=self.order, weights=self.weights, ports=self.ports or task.ports)
