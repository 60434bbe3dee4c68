"""Where ranks and arrows go: a ring in one dimension, a grid in two, and slices side by side in more."""

import math
from collections.abc import Sequence

import numpy as np

from swingc.arrays import Floats
from swingc.topology.grid import linked_sides

PITCH = 46.0  # points between neighbours
RADIUS = 11.0
_SLICE_GAP = 1.4  # in pitches
_STUB = 0.62  # how far a wrapping link shows past the edge, in pitches
_SAMPLES = np.linspace(0, 1, 241)


class Geometry:
    """Points have y downward. With `only`, the rows and columns without those positions are left out."""

    def __init__(self, dims: Sequence[int], only: Sequence[int] | None = None) -> None:
        self.sides = linked_sides(dims) or (1,)
        self.is_ring = len(self.sides) == 1
        everything = [np.arange(side) for side in self.sides]
        self._kept = [np.unique(each) for each in np.unravel_index(only, self.sides)] if only else everything
        self.shape = [len(kept) for kept in self._kept]
        self.cropped = tuple(self.shape) != self.sides
        self.positions = np.ravel_multi_index(np.ix_(*self._kept), self.sides).ravel().tolist()
        # The last axis runs across and the one before it down; earlier ones repeat that, a slice at a time.
        self.steps = np.zeros((len(self.sides), 2))
        extent = [PITCH, PITCH]
        for turn, axis in enumerate(reversed(range(len(self.sides)))):
            self.steps[axis, turn % 2] = extent[turn % 2] + (turn > 1) * _SLICE_GAP * PITCH
            extent[turn % 2] += self.steps[axis, turn % 2] * (self.shape[axis] - 1)
        self.ring_radius = max(34.0, self.shape[0] * PITCH * 0.8 / math.tau)
        self.margin = PITCH * (1.0 if self.is_ring or len(self.sides) == 2 else 1.3)
        inner = [2 * self.ring_radius] * 2 if self.is_ring else [each - PITCH for each in extent]
        self.width, self.height = (each + 2 * self.margin for each in inner)

    def _index(self, position: int) -> Floats:
        place = np.unravel_index(position, self.sides)
        return np.array([kept.searchsorted(at) for kept, at in zip(self._kept, place, strict=True)], float)

    def _on_ring(self, index: Floats, outward: Floats | float) -> Floats:
        angle, radius = index * math.tau / self.shape[0], self.ring_radius + outward
        return np.asarray(np.stack([radius * np.sin(angle), -radius * np.cos(angle)], -1) + self.width / 2)

    def point(self, position: int) -> Floats:
        index = self._index(position)
        return self._on_ring(index[0], 0) if self.is_ring else np.asarray(index @ self.steps + self.margin)

    def curves(self, a: int, b: int, bend: float) -> tuple[list[Floats], bool]:
        """The points of a path from a to b, bowed by `bend`, and whether it wraps, in two pieces."""
        start, end = self._index(a), self._index(b)
        offset = np.subtract(np.unravel_index(b, self.sides), np.unravel_index(a, self.sides))
        if self.is_ring:
            return [self._ring_curve(start[0], end[0], int(offset[0]), bend)], False
        axis = int(np.abs(offset).argmax())
        if np.count_nonzero(offset) > 1 or 2 * abs(offset[axis]) <= self.sides[axis]:
            return [self._outside(self._bow(self.point(a), self.point(b), bend), a, b)], False
        around = -np.sign(offset[axis]) * self.shape[axis] * self.steps[axis]
        leaving, arriving = (
            self._bow(self.point(a), self.point(b) + around, bend),
            self._bow(self.point(a) - around, self.point(b), bend),
        )
        along = int(self.steps[axis].argmax())
        first = self.point(a)[along] - start[axis] * self.steps[axis, along]
        low, high = (first - _STUB * PITCH, first + (self.shape[axis] - 1) * self.steps[axis, along] + _STUB * PITCH)
        return [
            self._outside(piece[(low <= piece[:, along]) & (piece[:, along] <= high)], a, b)
            for piece in (leaving, arriving)
        ], True

    def _ring_curve(self, start: float, end: float, offset: int, bend: float) -> Floats:
        side, shown = self.sides[0], self.shape[0]
        way = end - start - shown * np.sign(offset) * (2 * abs(offset) > side)
        height = min(self.margin - 6, 0.7 * self.ring_radius, 5 + 7.5 * abs(way)) * np.clip(bend, -1.1, 1.1)
        points = self._on_ring(start + way * _SAMPLES, height * np.sin(np.pi * _SAMPLES) ** 0.7)
        return _clear_of(points, points[0], points[-1])

    def _bow(self, start: Floats, end: Floats, bend: float) -> Floats:
        direction = end - start
        length = float(np.hypot(*direction))
        # The same side whichever way the arrow points: above a row, and left of a column.
        normal = np.array([direction[1], -direction[0]]) / length
        normal *= -1 if normal.sum() > 0 else 1
        height = bend * (5 if length < 1.1 * PITCH else min(0.47 * PITCH, 10 + length / 16))
        return np.asarray(
            start + np.outer(_SAMPLES, direction) + np.outer(height * np.sin(np.pi * _SAMPLES) ** 0.6, normal)
        )

    def _outside(self, points: Floats, a: int, b: int) -> Floats:
        return _clear_of(points, self.point(a), self.point(b))

    def neighbours(self) -> list[tuple[int, int]]:
        """The links to draw: those within a slice, each once."""
        pairs: dict[tuple[int, int], None] = {}
        for position in self.positions * (not self.cropped):
            place = np.array(np.unravel_index(position, self.sides))
            for unit in np.eye(len(self.sides), dtype=int)[-2:]:
                other = int(np.ravel_multi_index(tuple(place + unit), self.sides, mode="wrap"))
                pairs[min(position, other), max(position, other)] = None
        return [(a, b) for a, b in pairs if a != b]


def _clear_of(points: Floats, *centres: Floats) -> Floats:
    distances = [np.hypot(*(points - centre).T) for centre in centres]
    return np.asarray(points[np.min(distances, axis=0) >= RADIUS + 0.5])
