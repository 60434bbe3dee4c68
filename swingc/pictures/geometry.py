"""Where ranks and arrows go: a ring in one dimension, a grid in two, and slices side by side in more."""

import math
from collections.abc import Sequence

import numpy as np

from swingc.arrays import Floats
from swingc.topology.grid import linked_sides

PITCH = 46.0  # points between neighbours
RADIUS = 11.0
_SLICE_GAP = 0.8  # in pitches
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
        for level, axis in enumerate(reversed(range(len(self.sides)))):
            self.steps[axis, level % 2] = extent[level % 2] + (level > 1) * _SLICE_GAP * PITCH
            extent[level % 2] += self.steps[axis, level % 2] * (self.shape[axis] - 1)
        self.ring_radius = max(72.0, self.shape[0] * PITCH * 0.8 / math.tau)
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

    def curves(self, a: int, b: int, track: int | None) -> tuple[list[Floats], bool]:
        """The points of a path from a to b, and whether it wraps, in two pieces. A link has no `track`."""
        start, end = self.point(a), self.point(b)
        offset = np.subtract(np.unravel_index(b, self.sides), np.unravel_index(a, self.sides))
        if self.is_ring:
            return [_clear_of(self._ring_curve(a, b, int(offset[0]), track), start, end)], False
        axis = int(np.abs(offset).argmax())
        if np.count_nonzero(offset) > 1 or 2 * abs(offset[axis]) <= self.sides[axis]:
            return [_clear_of(_bow(start, end, track), start, end)], False
        around = -np.sign(offset[axis]) * self.shape[axis] * self.steps[axis]
        along = int(self.steps[axis].argmax())
        if axis < len(self.sides) - 2:
            low, high = 0.0, (self.width, self.height)[along]
        else:
            low = start[along] - self._index(a)[axis] * PITCH - _STUB * PITCH
            high = low + (self.shape[axis] - 1 + 2 * _STUB) * PITCH
        pieces = _bow(start, end + around, track), _bow(start - around, end, track)
        return [
            _clear_of(each[(low <= each[:, along]) & (each[:, along] <= high)], start, end) for each in pieces
        ], True

    def _ring_curve(self, a: int, b: int, offset: int, track: int | None) -> Floats:
        side, start, end = self.sides[0], self._index(a)[0], self._index(b)[0]
        # Paths to the far side are as long both ways, and take turns.
        wraps = 2 * abs(offset) > side or (2 * abs(offset) == side and min(a, b) % 2 == 1)
        way = end - start - self.shape[0] * np.sign(offset) * wraps
        height = min(self.margin - 10, 0.6 * self.ring_radius, 3 + 7 * abs(way))
        return self._on_ring(start + way * _SAMPLES, _lift(track, height) * np.sin(np.pi * _SAMPLES) ** 0.7)

    def slices(self) -> list[tuple[Floats, Floats]]:
        """The centre and size of a frame round each slice, in three dimensions and up."""
        if len(self.sides) < 3:
            return []
        inner = PITCH * (np.array(self.shape[:-3:-1]) - 1)
        corners = self.positions[:: self.shape[-1] * self.shape[-2]]
        return [(self.point(corner) + inner / 2, inner + 2 * _STUB * PITCH) for corner in corners]

    def neighbours(self) -> list[tuple[int, int]]:
        """The links to draw: those within a slice, each once."""
        pairs: dict[tuple[int, int], None] = {}
        for position in self.positions * (not self.cropped):
            place = np.array(np.unravel_index(position, self.sides))
            for unit in np.eye(len(self.sides), dtype=int)[-2:]:
                other = int(np.ravel_multi_index(tuple(place + unit), self.sides, mode="wrap"))
                pairs[min(position, other), max(position, other)] = None
        return [(a, b) for a, b in pairs if a != b]


def _lift(track: int | None, height: float) -> float:
    """Tracks bow to alternate sides, and later pairs further, so that none hides another."""
    return 0 if track is None else (-1 if track % 2 else 1) * (height + 5 * (track // 2 % 3))


def _bow(start: Floats, end: Floats, track: int | None) -> Floats:
    direction = end - start
    length = float(np.hypot(*direction))
    # The same side whichever way the arrow points: above a row, and left of a column.
    normal = np.array([direction[1], -direction[0]]) / length
    normal *= -1 if normal.sum() > 0 else 1
    height = _lift(track, 3 if length < 1.1 * PITCH else min(0.47 * PITCH, 10 + length / 16))
    bulge = height * np.sin(np.pi * _SAMPLES) ** 0.6
    return np.asarray(start + np.outer(_SAMPLES, direction) + np.outer(bulge, normal))


def _clear_of(points: Floats, *centres: Floats) -> Floats:
    distances = [np.hypot(*(points - centre).T) for centre in centres]
    return np.asarray(points[np.min(distances, axis=0) >= RADIUS + 0.5])
