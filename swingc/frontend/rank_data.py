"""Finds the table of a rank map in JSON, or in the Python values that the API is given."""

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from swingc.frontend.rank_table import (
    BadMap,
    Row,
    Table,
    names_a_place,
    names_coordinates,
    names_the_rank,
    opened,
    table_of_records,
    whole,
)
from swingc.words import quoted

_EXPECTED = "expected a list of ranks, or an object from each rank to its coordinates"
_DEEPEST = 4
_DEVICE_FIELDS = ("id", "coords", "core_on_chip")  # of what jax.devices() returns
# What Python, numpy and people write where JSON has something stricter. Strings come first, so that they stay whole.
_LOOSE = re.compile(
    r"""(?P<string>"(?:[^"\\\n]|\\.)*+"?)|'(?P<single>[^'"\\\n]*+)'"""
    r"""|(?P<drop>(?://|\#).*|/\*(?s:.*?)(?:\*/|\Z)|,\s*+dtype=\w++|\b(?:array|tensor)(?=\()|,(?=\s*+[])}]))"""
    r"""|(?P<key>\b\w++)(?=\s*+:)|(?P<gap>(?<=[\d\]])\s++(?=[-\d\[]))|(?P<word>[()]|\b(?:None|True|False)\b)"""
)
_WORDS = {"(": "[", ")": "]", "None": "null", "True": "true", "False": "false"}


def parsed(text: str) -> Any:
    """JSON, one JSON value a line, or something near JSON. Raises ValueError with the strict parser's complaint."""
    try:
        return _json(text)
    except ValueError as error:
        complaint = error
    try:
        return _json(f"[{','.join(line.rstrip(', ') for line in text.splitlines() if line.strip())}]")
    except ValueError:
        # A second pass finds the trailing commas that stood before a comment.
        loose = _LOOSE.sub(_stricter, _LOOSE.sub(_stricter, text))
    try:
        return _json(loose)
    except ValueError:
        raise complaint from None


def _json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_duplicates)
    except RecursionError:
        raise ValueError("it nests too deeply") from None


def _stricter(match: re.Match[str]) -> str:
    kind = match.lastgroup or ""
    if kind in ("single", "key"):
        return f'"{match[kind]}"'
    return {"drop": "", "gap": ","}.get(kind, _WORDS.get(match[0], match[0]))


def _without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members: dict[str, Any] = {}
    for key, value in pairs:
        if key in members:
            raise BadMap(f"{f'rank {key}' if key.isdigit() else f'the key {quoted(key)}'} is a duplicate")
        members[key] = value
    return members


def data_table(data: Any, depth: int = 0) -> Table:
    if hasattr(data, "to_dict"):  # a pandas DataFrame
        data = data.to_dict()
    if isinstance(data, Mapping) and depth < _DEEPEST:
        return _of_a_mapping(data, depth)
    if not isinstance(data, Iterable) or isinstance(data, str | bytes | Mapping):
        raise BadMap(_EXPECTED)
    entries = data.tolist() if hasattr(data, "tolist") else list(data)
    if len(entries) == 1 and _is_list(entries[0]) and all(map(_is_list, entries[0])) and depth < _DEEPEST:
        return data_table(entries[0], depth + 1)
    if entries and all(isinstance(entry, Mapping) or hasattr(entry, "coords") for entry in entries):
        return table_of_records([(f"entry {number}", _record(entry)) for number, entry in enumerate(entries)], True)
    rows = [Row(f"entry {number}", opened(entry)) for number, entry in enumerate(entries)]
    if rows and all(isinstance(cell, str) for cell in rows[0].cells) and any(map(names_coordinates, rows[0].cells)):
        return table_of_records([(where, dict(zip(rows[0].cells, cells, strict=False))) for where, cells in rows[1:]])
    return Table(rows, listed=True)


def _is_list(value: Any) -> bool:
    return isinstance(value, list | tuple | np.ndarray)


def _record(entry: Any) -> dict[str, Any]:
    """With the members of an object that holds the coordinates brought up."""
    if not isinstance(entry, Mapping):
        return {name: getattr(entry, name) for name in _DEVICE_FIELDS if hasattr(entry, name)}
    record: dict[str, Any] = {}
    for name, value in entry.items():
        if isinstance(value, Mapping) and (names_a_place(name) or any(map(names_coordinates, value))):
            record |= {str(inner): each for inner, each in value.items()}
        else:
            record[str(name)] = value
    return record


def _rank_in(key: Any) -> int | None:
    return whole(re.sub(r"(?i)^rank[ _-]?", "", str(key)))


def _of_a_mapping(data: Mapping[Any, Any], depth: int) -> Table:
    if data and all(len(opened(key)) > 1 and whole(value) is not None for key, value in data.items()):
        records = [{"coords": key, "rank": value} for key, value in data.items()]
        return table_of_records([(f"entry {number}", record) for number, record in enumerate(records)])
    if any(_rank_in(key) is not None for key in data):
        # Beside the ranks there may be a comment.
        entries = {key: value for key, value in data.items() if _rank_in(key) is not None or not isinstance(value, str)}
        return _keyed(entries, ranked=True)
    tables = {key: value for key, value in data.items() if _is_list(value) or isinstance(value, Mapping)}
    if _is_list(data.get("columns")) and _is_list(data.get("data")):
        return data_table([data["columns"], *data["data"]], depth + 1)
    columns = {key: list(each.values() if isinstance(each, Mapping) else each) for key, each in tables.items()}
    rows = max(map(len, columns.values()), default=0)
    # Hosts called c1, c2... look like axes too, but there are more of them than coordinates.
    if 1 < sum(names_coordinates(key) or names_the_rank(key) for key in columns) <= rows:
        records = [{key: cells[row] for key, cells in columns.items() if row < len(cells)} for row in range(rows)]
        return data_table(records, depth + 1)
    named = [key for key in tables if re.search("rank|map|coord|device|node|placement", str(key).lower())]
    unshaped = [key for key in tables if not re.search("dims|shape|size|topology|torus", str(key).lower())]
    for keys in (named, unshaped, list(tables)):
        if len(keys) == 1:
            return data_table(tables[keys[0]], depth + 1)
    if len(tables) == len(data) > 1:
        return _keyed(data, ranked=False)
    raise BadMap(_EXPECTED)


def _keyed(data: Mapping[Any, Any], ranked: bool) -> Table:
    """From each rank, or else from each host's name, to its coordinates or its record."""
    records = []
    for number, (key, value) in enumerate(data.items()):
        record = _record(value) if isinstance(value, Mapping) else {"coords": value}
        if ranked and not any(map(names_the_rank, record)):
            rank = _rank_in(key)
            record = {"rank": key if rank is None else rank} | record
        records.append((f"entry {number}", record))
    return table_of_records(records)
