"""How a target shows its own instructions beside the messages."""

from collections.abc import Mapping, Sequence
from typing import Protocol

from swingc.arrays import Ints
from swingc.findings import Finding
from swingc.pictures.canvas import Canvas


class Listing(Protocol):
    def draw(self, canvas: Canvas, findings: Sequence[Finding], rank: int | None, y: float) -> None:
        """For a still picture, from height y down."""

    @property
    def instruction_names(self) -> Sequence[str]: ...

    def tables(self) -> Mapping[str, Mapping[str, Ints]]:
        """For a page: the columns of its blocks and steps."""
