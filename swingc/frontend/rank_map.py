"""Rank maps: checks that a table gives each rank a place of its own on the torus."""

import math
import os
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from swingc import limits
from swingc.arrays import Ints
from swingc.errors import InputError
from swingc.files import FilePath, read_bytes
from swingc.frontend.rank_columns import Entries, entries_of
from swingc.frontend.rank_table import BadMap
from swingc.notes import note
from swingc.words import counted, ranks_text, shape_text

RankMap: TypeAlias = FilePath | Mapping[int, Sequence[int]] | Sequence[Sequence[int]]


def positions_of(rank_map: RankMap, dims: tuple[int, ...]) -> Ints:
    """For each rank, its row-major position."""
    # Most commands get no map, and need not pay for importing its readers.
    from swingc.frontend.rank_data import data_table
    from swingc.frontend.rank_text import file_table

    name = "rank map"
    try:
        if isinstance(rank_map, str | os.PathLike):
            name = os.fspath(rank_map)
            table = file_table(read_bytes(rank_map, limits.RANK_MAP_BYTES), math.prod(dims))
        else:
            table = data_table(rank_map)
        placing = _Placing(entries_of(table, dims), dims)
        positions = placing.positions()
    except BadMap as fault:
        raise InputError(f"{name}: {fault}") from None
    for assumption in placing.assumed:
        note(f"{name}: {assumption}")
    return positions


class _Placing:
    """The coordinates must fill a box with the torus's sides. Where that box lies does not matter."""

    def __init__(self, entries: Entries, dims: tuple[int, ...]) -> None:
        self._entries, self._dims, self._size = entries, dims, math.prod(dims)
        self._values = [sorted(set(column)) for column in zip(*entries.places, strict=True)]
        self._varying = [axis for axis, values in enumerate(self._values) if len(values) > 1]
        self._span = [len(self._values[axis]) for axis in self._varying]
        self._sides = [side for side in dims if side > 1]
        self.assumed = list(entries.assumed)

    def positions(self) -> Ints:
        places = self._entries.places
        fills_a_box = len(places) == len(set(places)) == math.prod(self._span)
        if fills_a_box and len(places) != self._size:
            raise BadMap(
                f"it has {counted(len(places), 'rank')} on {shape_text(self._span or [1])}, "
                f"but {shape_text(self._dims)} has {self._size:,}"
            )
        ranks = self._ranks()
        if not fills_a_box:
            self._explain_no_box(ranks)
        columns = np.array(places, np.int64).T
        offsets = [self._from_zero(axis, columns[axis]) for axis in self._axes_by_side()]
        positions = np.zeros(self._size, np.int64)
        positions[ranks] = np.ravel_multi_index(offsets, self._sides) if offsets else 0
        return positions

    def _ranks(self) -> list[int]:
        where, ranks, shape = self._entries.where, self._entries.ranks, shape_text(self._dims)
        if ranks is None:
            if len(where) != self._size:
                raise BadMap(f"it has {counted(len(where), 'row')} and no ranks, but {shape} needs {self._size:,}")
            return list(range(self._size))
        first = min(ranks, default=0)
        if first > 0 and sorted(ranks) == list(range(first, first + self._size)):
            self.assumed.append(f"its ranks begin at {first}, which is taken as rank 0")
            return [rank - first for rank in ranks]
        seen: dict[int, str] = {}
        for at, rank in zip(where, ranks, strict=True):
            if rank in seen:
                raise BadMap(f"{at}: rank {rank} is a duplicate of {seen[rank]}")
            seen[rank] = at
        for rank, at in seen.items():
            if not 0 <= rank < self._size:
                raise BadMap(f"{at}: rank {rank} is out of range: {shape} has ranks 0 to {self._size - 1}")
        if missing := [rank for rank in range(self._size) if rank not in seen]:
            raise BadMap(f"there is a gap: no coordinates are given for {ranks_text(missing)}")
        return ranks

    def _explain_no_box(self, ranks: list[int]) -> None:
        where, places, shape = self._entries.where, self._entries.places, shape_text(self._dims)
        sharers = set(Counter(places).values())
        if len(sharers) == 1 and (each := sharers.pop()) > 1:
            needs = f"{shape} needs a rank and {counted(len(self._sides), 'coordinate')}, but "
            raise BadMap(
                needs
                * (len(self._varying) < len(self._sides))
                + f"{each} ranks have duplicate coordinates at every place. Add a coordinate that tells them apart, "
                "such as a column named core, with a side of --dims for it"
            )
        seen: dict[tuple[int, ...], int] = {}
        for at, rank, place in zip(where, ranks, places, strict=True):
            if seen.setdefault(place, rank) != rank:
                raise BadMap(f"{at}: ranks {seen[place]} and {rank} have the duplicate coordinates {place}")
        axes, sides = (self._varying, self._sides)
        if len(self._values) == len(self._dims):
            axes, sides = list(range(len(self._dims))), list(self._dims)
        for axis, side in zip(axes, sides, strict=True) if len(axes) == len(sides) else ():
            column = np.array([place[axis] for place in places])
            strays = [(column < low) | (column >= low + side) for low in (0, 1, self._values[axis][0])]
            best = int(np.argmin([each.sum() for each in strays]))
            low, row = (0, 1, self._values[axis][0])[best], int(strays[best].argmax())
            if strays[best].any():
                raise BadMap(
                    f"{where[row]}: rank {ranks[row]} has coordinate {column[row]} out of range: "
                    f"dimension {axis} runs from {low} to {low + side - 1}"
                )
        raise BadMap(f"its coordinates span {shape_text(self._span)} without filling it, so they are no {shape} torus")

    def _axes_by_side(self) -> list[int]:
        """For each side above 1, the coordinate that runs along it."""
        span, shape = shape_text(self._span), shape_text(self._dims)
        if len(self._span) == 1 < len(self._sides):
            raise BadMap(
                f"{shape} needs a rank and {counted(len(self._sides), 'coordinate')}, but each rank has only one "
                f"that changes. Give the others, or use --dims {span}"
            )
        if sorted(self._span) != sorted(self._sides):
            raise BadMap(f"its coordinates span {span}, not {shape}: use --dims {span}")
        if len(self._values) > len(self._dims):
            constant = [str(axis + 1) for axis in range(len(self._values)) if axis not in self._varying]
            self.assumed.append(f"a coordinate that never changes is left out (number {', '.join(constant)})")
        if self._span != self._sides:
            self.assumed.append(f"its coordinates span {span}, so each is taken as the side of {shape} of its length")
        left = list(self._varying)
        return [left.pop([len(self._values[axis]) for axis in left].index(side)) for side in self._sides]

    def _from_zero(self, axis: int, column: Ints) -> Ints:
        values = self._values[axis]
        first, stride = values[0], values[1] - values[0]
        if values != list(range(first, first + stride * len(values), stride)):
            shown = ", ".join(map(str, values[:12])) + "..." * (len(values) > 12)
            raise BadMap(
                f"coordinate {axis + 1} takes the values {shown}, which leave a gap, so some are out of range. "
                "If they are neighbours all the same, number them from 0 in their order round the ring"
            )
        if (first, stride) != (0, 1):
            steps = f" in steps of {stride}" * (stride > 1)
            self.assumed.append(
                f"coordinate {axis + 1} runs from {first} to {values[-1]}{steps}, and is counted from 0"
            )
        return np.asarray((column - first) // stride)
