"""Rank maps: tables of rank and coordinates, in CSV or JSON, as people save them."""

import csv
import json
import math
import os
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from swingc import limits
from swingc.arrays import Ints
from swingc.errors import InputError
from swingc.files import FilePath, decode, read_bytes
from swingc.words import counted, quoted, ranks_text, shape_text

RankMap: TypeAlias = FilePath | Mapping[int, Sequence[int]] | Sequence[Sequence[int]]
_Row: TypeAlias = tuple[str, list[Any]]  # where it is, and its rank and coordinates

_WHOLE = re.compile(r"([-+]?[0-9]{1,18})(?:[.,]0*)?")
_RANK_COLUMN = re.compile(r"(global|world|mpi|gpu)?rank(id|no|number)?")
_AXIS_COLUMN = re.compile(r"(?:coord(?:inate)?|dim(?:ension)?|axis|pos)?(?:([xyzijk])|[cdx]?([0-9]+))(?:coord)?")
_AXIS_WORDS = ("plane", "layer", "slice", "row", "col", "column")
_AXIS_LISTS = ("coords", "coordinates", "coord", "coordinate", "position", "pos")


class _Bad(Exception):
    pass


def positions_of(rank_map: RankMap, dims: tuple[int, ...]) -> Ints:
    """For each rank, its row-major position."""
    if isinstance(rank_map, str | os.PathLike):
        name, rows = (os.fspath(rank_map), _file_rows(decode(read_bytes(rank_map, limits.RANK_MAP_BYTES)), len(dims)))
    else:
        name, rows = "rank map", _json_rows(rank_map, len(dims))
    try:
        return _positions(rows, dims)
    except _Bad as fault:
        raise InputError(f"{name}: {fault}") from None


def _whole(cell: Any) -> int | None:
    match = _WHOLE.fullmatch(str(cell).strip().lstrip("'"))
    return int(match[1]) if match else None


def _positions(rows: Iterable[_Row], dims: tuple[int, ...]) -> Ints:
    ranks = math.prod(dims)
    positions = np.full(ranks, -1)
    rank_seen: dict[int, str] = {}
    place_seen: dict[int, int] = {}
    for where, cells in rows:
        if len(cells) != len(dims) + 1:
            needs = f"a rank and {counted(len(dims), 'coordinate')}"
            raise _Bad(f"{where}: {shape_text(dims)} needs {needs}, but there are {counted(len(cells), 'value')}")
        numbers = []
        for cell in cells:
            if (number := _whole(cell)) is None:
                raise _Bad(f"{where}: {quoted(cell)} is not a whole number")
            numbers.append(number)
        rank, *place = numbers
        if not 0 <= rank < ranks:
            raise _Bad(f"{where}: rank {rank} is out of range: {shape_text(dims)} has ranks 0 to {ranks - 1}")
        for axis, (value, side) in enumerate(zip(place, dims, strict=True)):
            if not 0 <= value < side:
                raise _Bad(
                    f"{where}: rank {rank} has coordinate {value} out of range: "
                    f"dimension {axis} runs from 0 to {side - 1}"
                )
        if rank in rank_seen:
            raise _Bad(f"{where}: rank {rank} is a duplicate of {rank_seen[rank]}")
        position = int(np.ravel_multi_index(place, dims))
        if position in place_seen:
            raise _Bad(
                f"{where}: ranks {place_seen[position]} and {rank} have the duplicate coordinates {tuple(place)}"
            )
        positions[rank], rank_seen[rank], place_seen[position] = position, where, rank
    if len(rank_seen) < ranks:
        raise _Bad(f"there is a gap: no coordinates are given for {ranks_text(np.flatnonzero(positions < 0).tolist())}")
    return positions


def _file_rows(text: str, axes: int) -> Iterator[_Row]:
    if not text.lstrip().startswith(("[", "{")):
        yield from _table_rows(text, axes)
        return
    try:
        data = json.loads(text, object_pairs_hook=_without_duplicates)
    except (ValueError, RecursionError) as error:
        try:
            data = [json.loads(line) for line in text.splitlines() if line.strip()]
        except (ValueError, RecursionError):
            raise _Bad(f"this is not valid JSON: {error}") from None
    yield from _json_rows(data, axes)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise _Bad(f"{f'rank {key}' if key.isdigit() else f'the key {quoted(key)}'} is a duplicate")
        members[key] = value
    return members


def _json_rows(data: Any, axes: int) -> Iterator[_Row]:
    if isinstance(data, Mapping) and data and all(_whole(key) is None for key in data):
        tables = [value for value in data.values() if isinstance(value, list | dict)]
        named = [
            value for key, value in data.items() if re.search("rank|map|coord", str(key).lower()) and value in tables
        ]
        if len(named or tables) != 1:
            raise _Bad("expected a list of ranks, or an object from each rank to its coordinates")
        data = (named or tables)[0]
    if not isinstance(data, Iterable):
        raise _Bad("expected a list of ranks, or an object from each rank to its coordinates")
    keyed = isinstance(data, Mapping)
    for number, (key, entry) in enumerate(data.items() if isinstance(data, Mapping) else enumerate(data)):
        where = f"entry {number}"
        if isinstance(entry, Mapping):
            values = list(entry.values())
            rank, coordinates = _columns(list(entry), axes, where)
            yield (where, [key if rank is None else values[rank], *_flat(values[index] for index in coordinates)])
        else:
            cells = _flat(entry if isinstance(entry, list | tuple | np.ndarray) else [entry])
            yield where, [key, *cells] if keyed or len(cells) == axes else cells


def _flat(cells: Iterable[Any]) -> list[Any]:
    """Cells that hold several coordinates, as a list or as text such as (0, 1), are opened up."""
    flat: list[Any] = []
    for cell in cells:
        if isinstance(cell, str) and _whole(cell) is None:
            flat += re.split(r"[\s,;x]+", cell.strip().strip("()[]").strip()) if re.search("[0-9]", cell) else [cell]
        else:
            flat += cell if isinstance(cell, list | tuple) else [cell]
    return flat


def _columns(header: Sequence[Any], axes: int, where: str) -> tuple[int | None, list[int]]:
    """The rank's column, and the coordinates' columns in the order of the shape."""
    names = [re.sub(r"[^a-z0-9]", "", str(name).lower()) for name in header]
    rank = next((index for index, name in enumerate(names) if _RANK_COLUMN.fullmatch(name)), None)
    if rank is None:
        rank = next((index for index, name in enumerate(names) if name in ("id", "gpu")), None)
    others = [index for index, name in enumerate(names) if name and index != rank]
    ordered: list[tuple[int, int]] = []
    for index in others:
        if names[index] in _AXIS_LISTS:
            return rank, [index]
        if match := _AXIS_COLUMN.fullmatch(names[index]):
            ordered.append((ord(match[1]) if match[1] else int(match[2][:9]), index))
        elif names[index] in _AXIS_WORDS:
            ordered.append((_AXIS_WORDS.index(names[index]), index))
    if len(ordered) == axes:
        return rank, [index for _, index in sorted(ordered)]
    if len(others) == axes:
        return rank, others
    if rank is None and len(others) == axes + 1:
        return others[0], others[1:]
    raise _Bad(
        f"{where}: cannot tell which of {quoted(', '.join(map(str, header)))} are the {counted(axes, 'coordinate')}. "
        "Name the columns rank and x, y, z, or rank and c0, c1, c2..."
    )


def _split(lines: list[str]) -> Iterator[list[str]]:
    sample = [line for line in lines if re.search("[0-9]", line)][-50:]
    delimiter = max("\t;|,", key=lambda mark: sum(mark in line for line in sample))
    spaced = 2 * sum(delimiter in line for line in sample) <= len(sample)
    for number, line in enumerate(lines, 1):
        try:
            cells = [
                cell.strip()
                for cell in (
                    line.split() if spaced else next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
                )
            ]
        except csv.Error as error:
            raise _Bad(f"line {number}: {error}") from None
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _table_rows(text: str, axes: int) -> Iterator[_Row]:
    # numpy.savetxt writes its header as a comment, and the header decides the order of columns.
    text = re.sub(r"(?im)^# *((?:\w+[ ,;\t]+){0,8}rank(?:[ ,;\t]+\w+){0,8})\s*?$", partial(_uncommented, axes), text)
    lines = [line.partition("#")[0] for line in text.replace("\x1a", "").splitlines()]
    rows = [(f"line {number}", cells) for number, cells in enumerate(_split(lines), 1) if cells]
    # Titles and the header come before the first row that has numbers and does not name the rank.
    first = next((index for index, (_, cells) in enumerate(rows) if _is_data(cells)), len(rows))
    where, header = next((row for row in reversed(rows[:first]) if len(row[1]) > 1), ("", None))
    if header is None:
        yield from ((where, _flat(cell for cell in cells if cell)) for where, cells in rows[first:])
        return
    rank, coordinates = _columns(header, axes, where)
    if rank is None:
        raise _Bad(f"{where}: no column is named rank")
    for where, cells in rows[first:]:
        if cells != header:
            yield where, _flat(cells[index] if index < len(cells) else "" for index in (rank, *coordinates))


def _uncommented(axes: int, comment: re.Match[str]) -> str:
    names = re.findall(r"\w+", comment[1].lower())
    named_axes = sum(bool(_AXIS_COLUMN.fullmatch(name)) or name in _AXIS_WORDS for name in names)
    return comment[1] if named_axes == axes == len(names) - 1 else ""


def _is_data(cells: list[str]) -> bool:
    numbers = sum(_whole(cell) is not None for cell in cells)
    return numbers >= 1 + (_whole(cells[0]) is None) and "rank" not in map(str.lower, cells)
