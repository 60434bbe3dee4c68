"""Finds the rows of rank and coordinates in CSV or JSON, as people save them."""

import csv
import json
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from swingc.words import counted, quoted

Row: TypeAlias = tuple[str, list[Any]]  # where it is, and its rank and coordinates

_NUMBER = re.compile(r"[-+]?[0-9]{1,15}(?:\.[0-9]{0,30}|,0{1,2})?(?:[eE][-+]?[0-9]{1,2})?")
_RANK_COLUMN = re.compile(r"(global|world|mpi|gpu)?rank(id|no|number)?")
_AXIS_COLUMN = re.compile(r"(?:coord(?:inate)?|dim(?:ension)?|axis|pos)?(?:([xyzijk])|[cdx]?([0-9]+))(?:coord)?")
_AXIS_WORDS = ("plane", "layer", "slice", "row", "col", "column")
_AXIS_LISTS = ("coords", "coordinates", "coord", "coordinate", "position", "pos")


class BadMap(Exception):
    pass


def whole(cell: Any) -> int | None:
    """Also as spreadsheets and numpy write whole numbers: '3, 3.0, 3,0 and 3.000e+00."""
    text = unicodedata.normalize("NFKC", str(cell)).strip().lstrip("'")
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    return int(number) if number.is_integer() else None


def file_rows(text: str, axes: int) -> Iterator[Row]:
    if not text.lstrip().startswith(("[", "{")):
        yield from _table_rows(text, axes)
        return
    try:
        data = json.loads(text, object_pairs_hook=_without_duplicates)
    except (ValueError, RecursionError) as error:
        try:
            data = [json.loads(line) for line in text.splitlines() if line.strip()]
        except (ValueError, RecursionError):
            raise BadMap(f"this is not valid JSON: {error}") from None
    yield from json_rows(data, axes)


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise BadMap(f"{f'rank {key}' if key.isdigit() else f'the key {quoted(key)}'} is a duplicate")
        members[key] = value
    return members


def json_rows(data: Any, axes: int) -> Iterator[Row]:
    if isinstance(data, Mapping) and data and all(whole(key) is None for key in data):
        tables = [value for value in data.values() if isinstance(value, list | dict)]
        named = [
            value for key, value in data.items() if re.search("rank|map|coord", str(key).lower()) and value in tables
        ]
        if len(named or tables) != 1:
            raise BadMap("expected a list of ranks, or an object from each rank to its coordinates")
        data = (named or tables)[0]
    if not isinstance(data, Iterable):
        raise BadMap("expected a list of ranks, or an object from each rank to its coordinates")
    keyed = isinstance(data, Mapping)
    for number, (key, entry) in enumerate(data.items() if isinstance(data, Mapping) else enumerate(data)):
        where = f"entry {number}"
        if isinstance(entry, Mapping):
            values = list(entry.values())
            rank, coordinates = _columns(list(entry), axes, where)
            yield (where, [key if rank is None else values[rank], *(values[index] for index in coordinates)])
        else:
            cells = opened(list(entry) if isinstance(entry, list | tuple | np.ndarray) else [entry], axes)
            yield where, [key, *cells] if keyed or len(cells) == axes else cells


def opened(cells: list[Any], wanted: int) -> list[Any]:
    """Cells that hold several coordinates, as a list or as text such as (0, 1), are opened up."""
    if len(cells) == wanted and all(whole(cell) is not None for cell in cells):
        return cells
    flat: list[Any] = []
    for cell in cells:
        if isinstance(cell, str) and re.search("[0-9]", cell):
            flat += re.split(r"[\s,;x]+", cell.strip().strip("()[]").strip())
        else:
            flat += list(cell) if isinstance(cell, list | tuple) else [cell]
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
    raise BadMap(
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
            raise BadMap(f"line {number}: {error}") from None
        while cells and not cells[-1]:
            cells.pop()
        yield cells


def _table_rows(text: str, axes: int) -> Iterator[Row]:
    # numpy.savetxt writes its header as a comment, and the header decides the order of columns.
    text = re.sub(r"(?im)^# *((?:\w+[ ,;\t]+){0,8}rank(?:[ ,;\t]+\w+){0,8})\s*?$", partial(_uncommented, axes), text)
    lines = [line.partition("#")[0] for line in text.replace("\x1a", "").splitlines()]
    rows = [(f"line {number}", cells) for number, cells in enumerate(_split(lines), 1) if cells]
    # Titles and the header come before the first row that has numbers and does not name the rank.
    first = next((index for index, (_, cells) in enumerate(rows) if _is_data(cells)), len(rows))
    where, header = next((row for row in reversed(rows[:first]) if len(row[1]) > 1), ("", None))
    if header is None:
        yield from ((where, [cell for cell in cells if cell]) for where, cells in rows[first:])
        return
    rank, coordinates = _columns(header, axes, where)
    if rank is None:
        raise BadMap(f"{where}: no column is named rank")
    for where, cells in rows[first:]:
        if cells != header:
            yield where, [cells[index] if index < len(cells) else "" for index in (rank, *coordinates)]


def _uncommented(axes: int, comment: re.Match[str]) -> str:
    names = re.findall(r"\w+", comment[1].lower())
    named_axes = sum(bool(_AXIS_COLUMN.fullmatch(name)) or name in _AXIS_WORDS for name in names)
    return comment[1] if named_axes == axes == len(names) - 1 else ""


def _is_data(cells: list[str]) -> bool:
    numbers = sum(whole(cell) is not None for cell in cells)
    return numbers >= 1 + (whole(cells[0]) is None) and "rank" not in map(str.lower, cells)
