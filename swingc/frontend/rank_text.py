"""Finds the table of a rank map in a file, as people and cluster tools save it."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Any

import numpy as np

from swingc import limits
from swingc.files import binary_kind, decode
from swingc.frontend.rank_data import data_table, parsed
from swingc.frontend.rank_table import (
    RANK_STAND_INS,
    BadMap,
    Row,
    Table,
    axis_order,
    names_coordinates,
    names_the_rank,
    opened,
    plain,
    table_of_records,
    whole,
)

_MOST_ROWS = 2 * limits.RANKS
_LONGEST_LINE = 8 * limits.RANKS  # room for every rank, in a table that lies on its side
_TUPLE = r"[(\[<][-+0-9.,; \t]{1,400}+[)\]>]"
_JSON_START = re.compile(
    r"(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+(?:[A-Za-z_]\w*+ *+= *+)?+((?:(?:array|tensor)\()?[\[{])"
)
_COMMENT = re.compile(r"(?m)(?<![Rr]ank )#(?!N/A|[A-Z/0]{3,5}[!?]).*|(?:^|(?<=\s))//.*|^ *%.*")
_PAIR = re.compile(
    rf"""\b(?:rank|(?P<tpu>TPU))[ _#-]*+(?P<rank>[0-9]++)|^[- ]*+(?P<leading>[0-9]++) *+(?::|->)"""
    rf"""|\b(?P<key>[a-z]\w*+)["']? *+[=:] *+["']?(?P<value>{_TUPLE}|[-+]?[0-9]++(?:,[0-9]++)++|[-+\w.]++(?![=:(]))"""
    rf"""|(?P<place>{_TUPLE})""",
    re.IGNORECASE | re.MULTILINE,
)
_TOTAL = re.compile(r"(?i)(grand )?totals?\b|sum\b")
_QUOTED_CELL = re.compile(r'(?m)(?:^|(?<=[,;\t]))"[^"]{0,400}+"(?=[,;\t]|$)')
_YAML_LIST = re.compile(r"(?m)(:[ \t]*+\n|^ *+- (?=- ))((?: *+- +-?[0-9]++ *+(?:\n|\Z))++)")


def file_table(raw: bytes, ranks: int) -> Table:
    if raw.startswith(b"\x93NUMPY"):
        return data_table(_array(raw))
    if raw.startswith(b"PK") and (b"xl/workbook" in raw or b"opendocument.spreadsheet" in raw):
        raise BadMap("it is a spreadsheet workbook: save it as CSV")
    if kind := binary_kind(raw):
        raise BadMap(f"it is {kind}")
    text = "\n".join(re.sub("[\x1a\u200b\ufeff]", "", decode(raw)).replace("\xa0", " ").splitlines())
    if not text.strip():
        raise BadMap("the file is empty")
    complaint = None
    if start := _JSON_START.match(text):
        try:
            return data_table(parsed(text[start.start(1) :]))
        except ValueError as error:
            complaint = error
    if complaint and any(text.count(opening) != text.count(closing) for opening, closing in ("[]", "{}")):
        raise BadMap(f"this is not valid JSON: {complaint}")
    text = _YAML_LIST.sub(_on_one_line, text)
    if table := _labelled(_COMMENT.sub("", text), ranks):
        return table
    if complaint and re.match(r"\{|\[\s*[\[{]", text.lstrip()):
        raise BadMap(f"this is not valid JSON: {complaint}")
    return _delimited(text)


def _array(raw: bytes) -> Any:
    try:
        return np.load(io.BytesIO(raw), allow_pickle=False)
    except Exception as error:  # a damaged header raises many kinds
        raise BadMap(f"cannot read this numpy array: {error}") from None


def _on_one_line(items: re.Match[str]) -> str:
    """The line breaks move behind the list, so that later lines keep their numbers."""
    return f"{items[1].rstrip()} [{', '.join(re.findall('-?[0-9]+', items[2]))}]" + "\n" * items[0].count("\n")


def _labelled(text: str, ranks: int) -> Table | None:
    """Values that each carry their name: x=0, printed objects, YAML, logs. A repeated name begins a record."""
    records: list[tuple[str, dict[str, Any]]] = []
    line, counted_to, labels = 1, 0, 0
    for pair in _PAIR.finditer(text):
        key = pair["key"] or ("coords" if pair["place"] else "id" if pair["tpu"] else "rank")
        labels += not pair["place"] and (names_the_rank(key) or names_coordinates(key) or key in RANK_STAND_INS)
        if not records or key in records[-1][1]:
            line, counted_to = line + text.count("\n", counted_to, pair.start()), pair.start()
            records.append((f"line {line}", {}))
            _check_length(len(records))
        records[-1][1][key] = pair["value"] or pair["place"] or pair["rank"] or pair["leading"]
    table = table_of_records(records)
    # A title may hold a label or two.
    return table if 2 * labels > max(ranks, len(records)) and any(map(names_coordinates, table.names or ())) else None


def _check_length(rows: int) -> None:
    if rows > _MOST_ROWS:
        raise BadMap(f"it has far more rows than the limit of {limits.RANKS:,} ranks")


def _delimited(text: str) -> Table:
    # A quoted cell may hold what would otherwise end the row.
    text = _QUOTED_CELL.sub(lambda cell: re.sub("[\n#]", " ", cell[0]), text)
    contents = ((number, _content(line)) for number, line in enumerate(text.split("\n"), 1) if line)
    lines = list(islice(((number, line) for number, line in contents if re.search(r"\w", line)), _MOST_ROWS + 1))
    _check_length(len(lines))
    for number, line in lines:
        if len(line) > _LONGEST_LINE:
            raise BadMap(f"line {number} is too long for a row of a table")
    rows = list(_split(lines))
    lies_on_its_side = all(names_the_rank(cells[0]) or names_coordinates(cells[0]) for _, cells in rows)
    if lies_on_its_side and 1 < len(rows) <= len(rows[-1].cells):
        columns = zip(*(row.cells for row in rows), strict=False)
        rows = [Row(f"column {number}", list(cells)) for number, cells in enumerate(columns, 1)]
    rows = [row for row in rows if not _TOTAL.match(row.cells[0])]
    # Titles and the header come before the first row of numbers, and remarks after the last.
    data = [index for index, row in enumerate(rows) if _is_data(row.cells)]
    if not data:
        raise BadMap("it gives no coordinates: each line needs a rank's place on the torus, as in 5,0,1")
    above = [index for index in range(data[0]) if len(rows[index].cells) > 1 or _has_a_name(rows[index].cells)]
    named = [index for index in above if _has_a_name(rows[index].cells)]
    if not named and not (above and len(rows[above[-1]].cells) == len(rows[data[0]].cells)):
        return Table([Row(where, [cell for cell in cells if cell]) for where, cells in rows[data[0] : data[-1] + 1]])
    at = (named or above)[-1]
    header = rows[at].cells

    def belongs(index: int) -> bool:
        """A first or last row with a bad value is no title."""
        cells = rows[index].cells
        damaged = len(cells) == len(header) and any(whole(cell) is not None for cell in cells)
        return cells != header and (data[0] <= index <= data[-1] or damaged)

    kept = [rows[index] for index in range(at + 1, len(rows)) if belongs(index)]
    return _under(header, kept) if kept else Table([])


def _has_a_name(cells: list[str]) -> bool:
    return any(names_the_rank(cell) or names_coordinates(cell) for cell in cells)


def _content(line: str) -> str:
    """numpy.savetxt writes its header as a comment, and the header decides the order of columns."""
    if line.lstrip().startswith("#"):
        names = re.findall(r"\w+", line[:400])
        axes = sum(axis_order(name) is not None and not name.isdigit() for name in names)
        is_header = len(names) > 1 and axes and len(names) - axes - any(map(names_the_rank, names)) <= (axes > 1)
        return line.lstrip("# ") if is_header and re.fullmatch(r"[#\w ,;\t]+", line) else ""
    return re.sub(r"(?i)\brank[ _#]*+(?=[0-9]++ *+(?:[^ 0-9]|$)|[0-9]++ ++[0-9])", "", _COMMENT.sub("", line))


def _split(lines: list[tuple[int, str]]) -> Iterator[Row]:
    # A bracketed list is one cell, so its commas are hidden from the search for the delimiter.
    lines = [(number, re.sub(_TUPLE, _hidden, line.replace("│", "|"))) for number, line in lines]
    sample = [re.sub('"[^"]*"', "", line) for _, line in lines[-200:] if re.search("[0-9]", line)]
    delimiter = max("\t;|,", key=lambda mark: sum(mark in line for line in sample))
    spaced = 2 * sum(delimiter in line for line in sample) <= len(sample)
    for number, line in lines:
        try:
            cells = (
                re.sub(r"^ *- |[-=]>|→|[:=]", " ", line).split()
                if spaced
                else next(csv.reader([line.strip("| ")], delimiter=delimiter, skipinitialspace=True))
            )
        except csv.Error as error:
            raise BadMap(f"line {number}: {error}") from None
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield Row(f"line {number}", cells)


def _hidden(bracketed: re.Match[str]) -> str:
    return re.sub(r"[,; \t]+", "/", bracketed[0])


def _is_data(cells: list[str]) -> bool:
    if any(plain(cell) in ("rank", "x", "y") for cell in cells):
        return False
    numbers = [whole(value) is not None for cell in cells for value in opened(cell)]
    return sum(numbers) >= 1 + (not numbers[0])


def _under(header: list[str], rows: list[Row]) -> Table:
    """Each row gets one cell for each name."""
    spare = min(len(cells) for _, cells in rows) - len(header)
    places = [index for index, name in enumerate(header) if names_coordinates(name) and axis_order(name) is None]
    if spare > 0 and places:  # unquoted coordinates spill over
        at, end = places[0], places[0] + spare + 1
        rows = [Row(where, [*cells[:at], cells[at:end], *cells[end:]]) for where, cells in rows]
    elif spare == 1 and _has_an_index(header, rows):
        header = ["", *header]
    return Table([Row(where, (cells + [""] * len(header))[: len(header)]) for where, cells in rows], header)


def _has_an_index(header: list[str], rows: list[Row]) -> bool:
    """pandas and R number the rows in a first column that has no name. Any other spare cell is a remark at the end."""
    first = {whole(cells[0]) for _, cells in rows}
    if None in first or len(first) < len(rows) or any(whole(cells[-1]) is None for _, cells in rows):
        return False
    ranks = [{cells[index + 1] for _, cells in rows} for index, name in enumerate(header) if names_the_rank(name)]
    return all(len(each) == len(rows) for each in ranks)
