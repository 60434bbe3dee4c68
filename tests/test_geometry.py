"""Where pictures put ranks, and the lines between them."""

import math

import numpy as np
import pytest

from swingc.pictures.curves import LINK, curve
from swingc.pictures.geometry import PITCH, RADIUS, Geometry
from swingc.pictures.shapes import Shapes

SHAPES = [(2,), (6,), (4, 5), (2, 3, 4), (7, 8, 8), (3, 2, 2, 3), (2, 2, 3, 2, 2)]


@pytest.mark.parametrize("dims", SHAPES)
def test_ranks_lie_apart_and_inside_the_picture(dims):
    geometry = Geometry(dims)
    points = geometry.point(geometry.positions)
    distances = np.linalg.norm(points[:, None] - points, axis=2) + PITCH * np.eye(len(points))
    assert distances.min() > 2 * RADIUS
    assert ((points > RADIUS) & (points < np.array([geometry.width, geometry.height]) - RADIUS)).all()


@pytest.mark.parametrize("dims", SHAPES)
def test_every_link_is_drawn_from_end_to_end(dims):
    geometry = Geometry(dims)
    links = geometry.links()
    assert len(links) == sum(math.prod(dims) // (1 + (side == 2)) for side in dims)
    for a, b in links[:: 1 + len(links) // 100].tolist():
        pieces = curve(geometry, a, b, LINK).pieces
        ends = np.array([pieces[0][0], pieces[-1][-1]])
        assert np.linalg.norm(ends - geometry.point(np.array([a, b])), axis=1).max() < RADIUS + 2


def test_a_long_row_of_slices_goes_on_below():
    geometry = Geometry((8, 8, 8))
    assert [each.name for each in geometry.slices() if each.centre[0] < 8 * PITCH] == ["(0, *, *)", "(4, *, *)"]


@pytest.mark.parametrize("dims", SHAPES)
def test_the_pages_shared_shapes_are_the_curves_of_a_still_picture(dims):
    geometry, random = Geometry(dims), np.random.default_rng(0)
    a, b = random.integers(0, math.prod(dims), (2, 200))
    links = random.permutation(geometry.links())[:100]
    track = np.append(random.integers(0, 2, 200)[a != b], np.full(len(links), LINK))
    a, b = np.append(a[a != b], links[:, 0]), np.append(b[a != b], links[:, 1])
    shapes = Shapes(geometry)
    for number, *line in zip(shapes.numbers(a, b, track), a, b, track, strict=True):
        start, end = (complex(*geometry.point(each)) for each in line[:2])
        for shared, own in zip(shapes.table[number]["pieces"], curve(geometry, *line).pieces, strict=True):
            placed, exact = start + np.array(shared) @ [1, 1j] * (end - start), own @ [1, 1j]
            assert np.abs(placed[:, None] - exact).min(axis=1).max() < 4
            assert np.abs(placed[[0, -1]] - exact[[0, -1]]).max() < 4
