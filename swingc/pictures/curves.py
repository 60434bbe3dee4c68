"""The lines from rank to rank: links, and the arrows of messages. Still pictures and the page both draw these.

Arrows run on numbered tracks, which bow away from the links and from each other. A link between slices leaves
its rank at a slant, runs along the lane between two rows, and comes down to the same place in the next slice.
"""

from typing import NamedTuple

import numpy as np

from swingc.arrays import Bools, Floats, Ints
from swingc.pictures.geometry import PITCH, RADIUS, STUB, Geometry

TRACKS = 6
LINK = -1  # in place of a track
_SAMPLES = np.linspace(0, 1, 241)
_SLANT = 0.4 * PITCH, 0.33 * PITCH  # along and across, from a rank into a lane
_SIMILAR_LENGTHS = 1.05
_PLACES_TOLD_APART = 256  # along one side; a screen shows no more


class Curve(NamedTuple):
    """In one piece, or in two where it wraps. Of a link between slices, only the `slants` need its full width."""

    pieces: list[Floats]
    slants: list[Floats]

    @property
    def wraps(self) -> bool:
        return len(self.pieces) > 1


def curve(geometry: Geometry, a: int, b: int, track: int) -> Curve:
    """From position a to position b."""
    start, end = geometry.point(a), geometry.point(b)
    offset = _offsets(geometry, a, b)
    axis = int(np.abs(offset).argmax())
    wraps = bool(_wraps(geometry, offset)[axis])
    if geometry.is_ring:
        pieces = [_round_the_ring(geometry, a, b, int(offset[0]), track)]
    elif track == LINK and axis < len(geometry.sides) - 2:
        return _between_slices(geometry, a, b, axis, -1 if wraps else 1)
    elif wraps and not _crosses(geometry, a, b):
        pieces = _round_the_edge(geometry, a, b, axis, int(np.sign(offset[axis])), track)
    else:
        pieces = [_bow(start, end, track)]
    return Curve([_clear_of(each, start, end) for each in pieces], [])


def likeness(geometry: Geometry, a: Ints, b: Ints, track: Ints) -> Ints:
    """Curves with equal numbers look alike, once they are moved, turned and scaled to have the same ends."""
    offset, side = _offsets(geometry, a, b), max(geometry.sides)
    axis, along = np.abs(offset).argmax(axis=1), offset.sum(axis=1)
    if geometry.is_ring:
        where = np.minimum(a, b) % 2
    else:
        # Only where it is cut at an edge does a curve along one side depend on its place.
        cut = _wraps(geometry, offset).any(axis=1) | (geometry.row_of_slices(a) != geometry.row_of_slices(b))
        place = np.take_along_axis(geometry.index(a), axis[:, None], 1)[:, 0]
        where = cut * (1 + place // -(-np.array(geometry.sides)[axis] // _PLACES_TOLD_APART))
    straight = ((axis * (side + 1) + where) * 2 * side + along + side) * 2
    dx, dy = (geometry.point(b) - geometry.point(a)).T
    length = np.rint(np.log(np.hypot(dx, dy).clip(1)) / np.log(_SIMILAR_LENGTHS)).astype(np.int64)
    crossing = (length * 2 + (dy > dx)) * 2 + 1
    look = np.where(_crosses(geometry, a, b) & (track != LINK), crossing, straight)
    return np.asarray(look * (TRACKS + 1) + track + 1)


def _offsets(geometry: Geometry, a: Ints | int, b: Ints | int) -> Ints:
    start, end = (np.stack(np.unravel_index(each, geometry.sides), -1) for each in (a, b))
    return np.asarray(end - start)


def _wraps(geometry: Geometry, offset: Ints) -> Bools:
    return np.asarray(2 * np.abs(offset) > geometry.sides)


def _crosses(geometry: Geometry, a: Ints | int, b: Ints | int) -> Bools:
    """Whether an arrow follows no row or column of the picture."""
    diagonal = np.count_nonzero(_offsets(geometry, a, b), axis=-1) > 1
    return np.asarray(diagonal | (geometry.row_of_slices(a) != geometry.row_of_slices(b)))


def _round_the_ring(geometry: Geometry, a: int, b: int, offset: int, track: int) -> Floats:
    side, start, end = geometry.sides[0], geometry.index(a)[0], geometry.index(b)[0]
    # Paths to the far side are as long both ways, and take turns.
    wraps = 2 * abs(offset) > side or (2 * abs(offset) == side and min(a, b) % 2 == 1)
    way = end - start - geometry.shape[0] * np.sign(offset) * wraps
    height = min(geometry.margin - 10, 0.6 * geometry.ring_radius, 3 + 7 * abs(way))
    return geometry.on_ring(start + way * _SAMPLES, _lift(track, height) * np.sin(np.pi * _SAMPLES) ** 0.7)


def _round_the_edge(geometry: Geometry, a: int, b: int, axis: int, sign: int, track: int) -> list[Floats]:
    start, end, step = geometry.point(a), geometry.point(b), geometry.steps[axis]
    around, along = -sign * geometry.shape[axis] * step, int(step.argmax())
    stub = STUB if step[along] == PITCH else 2 * STUB
    low = start[along] - geometry.index(a)[axis] * step[along] - stub
    high = low + (geometry.shape[axis] - 1) * step[along] + 2 * stub
    pieces = _bow(start, end + around, track), _bow(start - around, end, track)
    return [each[(low <= each[:, along]) & (each[:, along] <= high)] for each in pieces]


def _between_slices(geometry: Geometry, a: int, b: int, axis: int, sign: int) -> Curve:
    start, end, step = geometry.point(a), geometry.point(b), sign * geometry.steps[axis]
    length = float(np.abs(step).max())
    ahead = step / length
    # Each side has its own lane: above a rank, then left of it, below it and right of it.
    aside = np.abs(ahead[::-1]) * (1 if (len(geometry.sides) - 3 - axis) & 2 else -1)
    along = np.linspace(_SLANT[0], length - _SLANT[0], len(_SAMPLES))
    lane = np.outer(along, ahead) + np.outer(_SLANT[1] + 0.3 * PITCH * np.sin(np.pi * _SAMPLES), aside)
    leaving, arriving = start + lane, end - step + lane
    slants = [
        _clear_of(np.linspace(start, leaving[0], 40), start),
        _clear_of(np.linspace(arriving[-1], end, 40), end),
    ]
    if np.allclose(start + step, end):
        return Curve([np.concatenate([slants[0], leaving, slants[1]])], slants)
    # The next slice is not beside this one, so each half ends a little way out.
    short = along <= 0.8 * PITCH
    halves = [np.concatenate([slants[0], leaving[short]]), np.concatenate([arriving[short[::-1]], slants[1]])]
    return Curve(halves, slants)


def _lift(track: int, height: float) -> float:
    """Tracks bow to alternate sides, and later pairs further, so that none hides another."""
    return 0 if track == LINK else (-1 if track % 2 else 1) * (height + 5 * (track % TRACKS // 2))


def _bow(start: Floats, end: Floats, track: int) -> Floats:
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
