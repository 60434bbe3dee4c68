"""Decides which of a table's columns hold the rank and the coordinates."""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from swingc.frontend.rank_table import (
    CORES,
    RANK_STAND_INS,
    BadMap,
    Row,
    Table,
    axis_order,
    names_a_place,
    names_the_rank,
    number_in,
    opened,
    plain,
    whole,
)
from swingc.words import counted, quoted, shape_text

_IN_ORDER = "no column gives the rank, so the rows are taken as ranks 0, 1, 2..."
_NAME_THEM = "Name the columns rank and x, y, z, or rank and c0, c1, c2..."


@dataclass(frozen=True)
class Entries:
    """For each row: where it is, its rank, and its coordinates as given."""

    where: list[str]
    ranks: list[int] | None  # None is the order of the rows
    places: list[tuple[int, ...]]
    assumed: list[str] = field(default_factory=list)


def entries_of(table: Table, dims: tuple[int, ...]) -> Entries:
    if not table.rows:
        return Entries([], [], [])
    found = _grid(table, dims) or _unnamed(table.rows, dims) if table.names is None else _Named(table, dims).entries()
    return replace(found, assumed=[_IN_ORDER] * (found.ranks is None and not table.listed) + found.assumed)


def _long_sides(dims: Sequence[int]) -> int:
    return sum(side > 1 for side in dims)


def _numbers_rows(column: Sequence[Any]) -> bool:
    """Whether it holds each of a run of numbers once."""
    numbers = [number for number in map(whole, column) if number is not None]
    return len(set(numbers)) == len(column) == max(numbers, default=0) - min(numbers, default=0) + 1


def _is_numeric(column: Sequence[Any]) -> bool:
    """A few bad cells are faults of a column of numbers."""
    return 2 * sum(whole(cell) is not None for cell in column) > len(column)


def _grid(table: Table, dims: tuple[int, ...]) -> Entries | None:
    """An array that holds at each place its rank, as a device mesh does."""
    try:
        grid = np.array([cells for _, cells in table.rows], dtype=object)
    except ValueError:
        return None
    if grid.size != math.prod(dims) or grid.size == 1 or not _numbers_rows(cells := grid.ravel().tolist()):
        return None
    if _long_sides(grid.shape) < 2:
        if _long_sides(dims) == 1 and len(grid) > 1:
            return None
        raise BadMap(
            "it is one list of numbers, which could be each rank's position or the rank at each position. "
            "Give each rank's coordinates on a line of its own"
        )
    places = list(np.ndindex(*grid.shape))
    where = [table.rows[place[0]].where for place in places]
    ranks = [number_in(cell, at) for cell, at in zip(cells, where, strict=True)]
    return Entries(where, ranks, places, ["it is taken as a grid that holds at each place the rank that sits there"])


def _of_one_width(rows: Sequence[Row]) -> None:
    ((usual, _),) = Counter(len(cells) for _, cells in rows).most_common(1)
    for where, cells in rows:
        if len(cells) != usual:
            raise BadMap(f"{where}: it has {counted(len(cells), 'value')}, where other rows have {usual}")


def _entries(where: list[str], ranks: Sequence[Any] | None, columns: Sequence[Sequence[Any]]) -> Entries:
    places = [tuple(number_in(column[row], at) for column in columns) for row, at in enumerate(where)]
    if ranks is None:
        return Entries(where, None, places)
    # A spreadsheet may group the digits of a rank past 999.
    grouped = r"[1-9][0-9]?[,. '\u2019\u202f][0-9]{3}" if len(where) > 1000 else "(?!)"
    cells = [re.sub("[^0-9]", "", cell) if re.fullmatch(grouped, str(cell)) else cell for cell in ranks]
    return Entries(where, [number_in(cell, at) for cell, at in zip(cells, where, strict=True)], places)


def _unnamed(rows: Sequence[Row], dims: tuple[int, ...]) -> Entries:
    """The rank is the column that numbers the rows. With none, all are coordinates."""
    if not all(whole(cell) is not None for _, cells in rows for cell in cells) or len(rows[0].cells) < len(dims):
        rows = [Row(where, [value for cell in cells for value in opened(cell)]) for where, cells in rows]
    _of_one_width(rows)
    where, sides = [row.where for row in rows], _long_sides(dims)
    columns = [column for column in zip(*(row.cells for row in rows), strict=True) if _is_numeric(column)]
    if not columns:
        raise BadMap("it gives no coordinates: each rank needs its place on the torus")
    spans = [len(set(map(whole, column))) for column in columns]
    numbering = [index for index, column in enumerate(columns) if _numbers_rows(column)]
    varying = sum(span > 1 for span in spans)
    if (not numbering and spans[0] > max(dims)) or (not numbering and sides <= 1 < varying):
        numbering = [0]  # with faults, which are named later
    if not numbering or varying <= sides <= 1:
        return _entries(where, None, columns)
    rank, *others = numbering
    if sides > 1 and any([*map(whole, columns[other])] != [*map(whole, columns[rank])] for other in others):
        raise BadMap(f"cannot tell which of its columns is the rank, since two number the rows. {_NAME_THEM}")
    rest = [column for index, column in enumerate(columns) if index not in numbering[: None if sides > 1 else 1]]
    found = _entries(where, columns[rank], rest)
    return replace(found, assumed=[f"its column of numbers {rank + 1} is taken as the rank"] * (rank > 0))


class _Named:
    def __init__(self, table: Table, dims: tuple[int, ...]) -> None:
        self._table, self._dims = table, dims
        self._names = [str(name) for name in table.names or ()]
        self._columns = list(zip(*(row.cells for row in table.rows), strict=True))
        self._where = [row.where for row in table.rows]
        self._assumed: list[str] = []

    def entries(self) -> Entries:
        rank = self._rank()
        others = [index for index, name in enumerate(self._names) if plain(name) and index != rank]
        place = next((index for index in others if names_a_place(self._names[index])), None)
        axes = sorted((key, index) for index in others if (key := axis_order(self._names[index])) is not None)
        if place is not None and len(axes) < len(self._dims):
            rows = [Row(where, opened(cell)) for where, cell in zip(self._where, self._columns[place], strict=True)]
            _of_one_width(rows)
            used, columns = [place], list(zip(*(row.cells for row in rows), strict=True))
        elif rank is None and (not axes or all(self._names[index].isdigit() for _, index in axes)):
            cells = [Row(where, [cells[index] for index in others]) for where, cells in self._table.rows]
            return _unnamed(cells, self._dims)
        else:
            used = self._coordinates([index for _, index in axes], others)
            columns = [self._columns[index] for index in used]
        spare = [index for index in others if index not in used]
        if (core := self._core(columns, spare)) is not None:
            self._assumed.append(f"ranks share places, so {self._names[core]} is taken as the last coordinate")
            columns.append(self._columns[core])
        if rank is None:
            self._check_row_order(spare)
        found = _entries(self._where, None if rank is None else self._columns[rank], columns)
        return replace(found, assumed=self._assumed)

    def _span(self, index: int) -> int:
        return len(set(map(str, self._columns[index])))

    def _called(self, words: Sequence[str], among: Sequence[int]) -> list[int]:
        found = (index for word in words for index in among if plain(self._names[index]) == word)
        return [index for index in found if _is_numeric(self._columns[index])]

    def _rank(self) -> int | None:
        """A column that repeats, such as a GPU's number on its host, does not stand in for the rank."""
        indices = range(len(self._names))
        if named := [index for index in indices if names_the_rank(self._names[index])]:
            return next((index for index in named if self._span(index) == len(self._where)), named[0])
        for index in self._called(RANK_STAND_INS, indices):
            if 2 * self._span(index) > len(self._where):
                self._assumed.append(f"{self._names[index]} is taken as the rank")
                return index
        return None

    def _coordinates(self, axes: list[int], others: list[int]) -> list[int]:
        numeric = [index for index in others if index in axes or _is_numeric(self._columns[index])]
        varying = [index for index in numeric if self._span(index) > 1]
        sides = _long_sides(self._dims)
        if len(axes) == len(self._dims):
            return axes
        if axes and len({*zip(*(map(str, self._columns[index]) for index in axes), strict=True)}) == len(self._where):
            return axes
        if len(numeric) == len(self._dims):
            return numeric
        if len(axes) > 1 and self._called(CORES, varying):
            return axes
        if len(varying) <= sides and len(axes) < len(varying):
            names = ", ".join(self._names[index] for index in varying)
            self._assumed.append(f"{names} are taken as the coordinates, in that order")
            return varying
        if axes:
            return axes
        if not numeric:
            raise BadMap(f"it gives no coordinates: its columns are {quoted(', '.join(self._names))}. {_NAME_THEM}")
        raise BadMap(
            f"cannot tell which of {quoted(', '.join(self._names))} are the "
            f"{counted(len(self._dims), 'coordinate')} of {shape_text(self._dims)}. {_NAME_THEM}"
        )

    def _core(self, columns: Sequence[Sequence[Any]], spare: Sequence[int]) -> int | None:
        """Where ranks share places, the column that tells them apart."""
        if 2 * len({*zip(*(map(str, column) for column in columns), strict=True)}) > len(self._where):
            return None
        return next((index for index in self._called(CORES, spare) if self._span(index) > 1), None)

    def _check_row_order(self, spare: Sequence[int]) -> None:
        unnamed = [index for index, name in enumerate(self._names) if not plain(name)]
        for index in (*spare, *unnamed):
            column = self._columns[index]
            if _numbers_rows(column) and (np.diff([whole(cell) or 0 for cell in column]) < 0).any():
                if self._table.listed:
                    self._assumed.append(f"the ranks are taken from the list's order, not from {self._names[index]}")
                    return
                raise BadMap(
                    f"no column is named rank, and it could be {quoted(self._names[index])} or the order of the rows. "
                    "Name that column rank, or remove it"
                )
