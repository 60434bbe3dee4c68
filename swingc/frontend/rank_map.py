"""Rank maps: checks that a table gives each rank a place of its own on the torus."""

import math
import os
from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from swingc import limits
from swingc.arrays import Ints
from swingc.errors import InputError
from swingc.files import FilePath, decode, read_bytes
from swingc.frontend.rank_rows import BadMap, Row, file_rows, json_rows, opened, whole
from swingc.words import counted, quoted, ranks_text, shape_text

RankMap: TypeAlias = FilePath | Mapping[int, Sequence[int]] | Sequence[Sequence[int]]


def positions_of(rank_map: RankMap, dims: tuple[int, ...]) -> Ints:
    """For each rank, its row-major position."""
    if isinstance(rank_map, str | os.PathLike):
        name, rows = (os.fspath(rank_map), file_rows(decode(read_bytes(rank_map, limits.RANK_MAP_BYTES)), len(dims)))
    else:
        name, rows = "rank map", json_rows(rank_map, len(dims))
    try:
        return _positions(rows, dims)
    except BadMap as fault:
        raise InputError(f"{name}: {fault}") from None


def _positions(rows: Iterable[Row], dims: tuple[int, ...]) -> Ints:
    ranks = math.prod(dims)
    positions = np.full(ranks, -1)
    rank_seen: dict[int, str] = {}
    place_seen: dict[int, int] = {}
    for where, given in rows:
        cells = opened(given, len(dims) + 1)
        if len(cells) != len(dims) + 1:
            needs = f"a rank and {counted(len(dims), 'coordinate')}"
            raise BadMap(f"{where}: {shape_text(dims)} needs {needs}, but there are {counted(len(cells), 'value')}")
        numbers = []
        for cell in cells:
            if (number := whole(cell)) is None:
                raise BadMap(f"{where}: {quoted(cell)} is not a whole number")
            numbers.append(number)
        rank, *place = numbers
        if not 0 <= rank < ranks:
            raise BadMap(f"{where}: rank {rank} is out of range: {shape_text(dims)} has ranks 0 to {ranks - 1}")
        for axis, (value, side) in enumerate(zip(place, dims, strict=True)):
            if not 0 <= value < side:
                raise BadMap(
                    f"{where}: rank {rank} has coordinate {value} out of range: "
                    f"dimension {axis} runs from 0 to {side - 1}"
                )
        if rank in rank_seen:
            raise BadMap(f"{where}: rank {rank} is a duplicate of {rank_seen[rank]}")
        position = int(np.ravel_multi_index(place, dims))
        if position in place_seen:
            raise BadMap(
                f"{where}: ranks {place_seen[position]} and {rank} have the duplicate coordinates {tuple(place)}"
            )
        positions[rank], rank_seen[rank], place_seen[position] = position, where, rank
    if len(rank_seen) < ranks:
        raise BadMap(
            f"there is a gap: no coordinates are given for {ranks_text(np.flatnonzero(positions < 0).tolist())}"
        )
    return positions
