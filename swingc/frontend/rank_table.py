"""A rank map as a table of cells, whatever form it came in, and the words that name its columns."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from swingc.words import quoted

_NUMBER = re.compile(r"[-+]?[0-9]{1,15}(?:\.[0-9]{0,30}|,0{1,2})?(?:[eE][-+]?[0-9]{1,2})?")
_RANK = re.compile(r"(global|world|mpi|gpu|nccl)?rank(id|no|num|number|index)?")
_AXIS = re.compile(
    r"(?:torus|mesh|(?:chip|node)(?![0-9]))?(?:coord(?:inate)?s?|dim(?:ension)?|axis|pos)?(?:([xyzijk])|[cdx]?([0-9]{1,9}))"
    r"(?:coord(?:inate)?|pos)?"
)
_AXIS_WORDS = ("plane", "layer", "slice", "row", "col", "column")
_PLACE = re.compile(r"(torus|mesh|chip|node|physical)?(coord(inate)?s?|pos(ition)?|loc(ation)?|place|xyz?)")
# In order of preference: what stands for the rank where no column is named so, and what parts the ranks of one place.
RANK_STAND_INS = ("id", "gpu", "deviceid", "device", "gpuid", "taskid", "task", "procid", "slurmprocid", "proc", "pe")
CORES = ("coreonchip", "core", "coreid", "localrank", "localid", "slot", "t", "gpu", "gpuid", "device")


class BadMap(Exception):
    pass


class Row(NamedTuple):
    where: str
    cells: list[Any]


@dataclass(frozen=True)
class Table:
    rows: list[Row]
    names: list[str] | None = None  # with names, every row has a cell for each
    listed: bool = False  # it came as a list, whose order is that of the ranks unless a column says otherwise


def table_of_records(records: list[tuple[str, dict[str, Any]]], listed: bool = False) -> Table:
    """What only a few records have, such as a heading's keys, is no column."""
    counts: dict[str, int] = {}
    for _, record in records:
        for name in record:
            counts[name] = counts.get(name, 0) + 1
    names = [name for name, count in counts.items() if 2 * count >= len(records)]
    return Table([Row(where, [record.get(name, "") for name in names]) for where, record in records], names, listed)


def whole(cell: Any) -> int | None:
    """Also as spreadsheets and numpy write whole numbers: '3, 3.0, 3,0 and 3.000e+00."""
    if type(cell) is int and abs(cell) < 10**15:
        return cell
    text = unicodedata.normalize("NFKC", str(cell)).replace("\N{MINUS SIGN}", "-").strip().strip("'\"")
    if not _NUMBER.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    return int(number) if number.is_integer() and abs(number) < 1e15 else None


def number_in(cell: Any, where: str) -> int:
    if (number := whole(cell)) is None:
        raise BadMap(
            f"{where}: {'a value is missing' if cell in ('', None) else f'{quoted(cell)} is not a whole number'}"
        )
    return number


def opened(cell: Any) -> list[Any]:
    """The values of a cell that holds several, as a list or as text such as (0, 1) or 0x1."""
    if isinstance(cell, list | tuple | np.ndarray):
        return list(cell)
    if isinstance(cell, str) and re.fullmatch(r"[-+0-9.\s,;:x/_()\[\]{}<>]+", cell):
        return [part for part in re.split(r"[\s,;:x/_()\[\]{}<>]+|(?<=[0-9])-", cell) if part] or [cell]
    return [cell]


def plain(name: object) -> str:
    return re.sub(r"[^a-z0-9]", "", unicodedata.normalize("NFKC", str(name)).lower())


def names_the_rank(name: object) -> bool:
    return bool(_RANK.fullmatch(plain(name)))


def names_a_place(name: object) -> bool:
    """Whether it names all of a rank's coordinates together."""
    return bool(_PLACE.fullmatch(plain(name)))


def axis_order(name: object) -> int | None:
    """For the name of one coordinate, a key that sorts such names into the order of the shape."""
    word = plain(name)
    if match := _AXIS.fullmatch(word):
        return ord(match[1]) if match[1] else int(match[2])
    return _AXIS_WORDS.index(word) if word in _AXIS_WORDS else None


def names_coordinates(name: object) -> bool:
    """A bare number names an axis only in a header, and is otherwise a rank."""
    return names_a_place(name) or (axis_order(name) is not None and not plain(name).isdigit())
