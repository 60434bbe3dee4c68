"""Reads a run of thread blocks at once, where they are spelled as generators spell them.

This is only a shortcut: it takes no fault but tabs between tags, and gives what `read` would get tag by tag.
"""

import re
from collections.abc import Iterable

import numpy as np

from swingc.arrays import Ints, offsets
from swingc.targets.msccl.program import ATTRIBUTES, Buffer, Type

_WORDS = {"type": list(Type.__members__), "srcbuf": list(Buffer.__members__), "dstbuf": list(Buffer.__members__)}


def _pattern(tag: str) -> str:
    def value(name: str) -> str:
        return "|".join(_WORDS[name]) if name in _WORDS else "0|-1|[1-9][0-9]{0,8}+"

    return f"<{tag}" + "".join(f' {name}="(?:{value(name)})"' for name in ATTRIBUTES[tag])


_SPACE = r"[ \t\r\n]*+"
BLOCKS = re.compile(
    f"(?:{_pattern('tb')}>{_SPACE}(?:{_pattern('step')} ?+/>{_SPACE})*+</tb>{_SPACE}(?=<)){{1,256}}+".encode()
)


def _decimal(characters: Iterable[int]) -> int:
    return sum((character - ord("0")) * 10**place for place, character in enumerate(reversed(list(characters))))


# Every value is read as if its characters were digits. A word then gives a number that no other word gives.
_MINUS_ONE = _decimal(b"-1")
_CODES = {name: np.array([_decimal(word.encode()) for word in words]) for name, words in _WORDS.items()}


def _values(data: Ints) -> Ints:
    """All that stands between quotes, in order."""
    quotes = np.flatnonzero(data == ord('"'))
    cursor, ends = quotes[::2] + 1, quotes[1::2]
    values = data[cursor].astype(np.int32) - ord("0")
    cursor += 1
    longer = np.flatnonzero(cursor < ends)
    while len(longer):
        at = cursor[longer]
        values[longer] = values[longer] * 10 + data[at] - ord("0")
        cursor[longer] = at + 1
        longer = longer[at + 1 < ends[longer]]
    values[values == _MINUS_ONE] = -1
    return values


def read_blocks(run: bytes, gpu: int, first_block: int, first_line: int) -> tuple[Ints, Ints]:
    """For a match of BLOCKS: the columns of `Blocks` and of `Steps`, in the order of the file."""
    data = np.frombuffer(run, np.uint8)
    values = _values(data)
    starts = np.flatnonzero(data == ord("<"))
    lines = np.flatnonzero(data == ord("\n")).searchsorted(starts) + first_line
    is_block, is_step = data[starts + 1] == ord("t"), data[starts + 1] == ord("s")
    first_value = offsets(is_block * len(ATTRIBUTES["tb"]) + is_step * len(ATTRIBUTES["step"]))

    def table(tag: str, rows: Ints, parent: Ints | int) -> Ints:
        names, first = ATTRIBUTES[tag], first_value[rows]
        columns = np.empty((len(names) + 2, len(first)), np.int32)
        columns[0], columns[-1] = parent, lines[rows]
        columns[1:-1] = values[first + np.arange(len(names))[:, None]]
        for column, name in zip(columns[1:-1], names, strict=True):
            if name in _CODES:
                column[:] = (column[:, None] == _CODES[name]).argmax(1)
        return columns

    return table("tb", is_block, gpu), table("step", is_step, first_block - 1 + np.cumsum(is_block)[is_step])
