"""Reads what nccl-tests and rccl-tests print.

A row is `size count type [op] [root]`, and then `time algbw busbw wrong` for each placement. The header names any
further columns. A row is printed in pieces as the run goes on, so other output can cut it at any of those joints.
"""

import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import dropwhile, takewhile
from typing import NamedTuple

EXIT_MARK = "# swingc: exit status"  # measure.sh ends each log with this, and the launcher's status

_ELEMENT_BYTES = {
    **dict.fromkeys(("char", "int8", "uint8", "f8e4m3", "f8e5m2", "fp8_e4m3", "fp8_e5m2"), 1),
    **dict.fromkeys(("half", "bfloat16", "bf16"), 2),
    **dict.fromkeys(("int", "int32", "uint32", "float"), 4),
    **dict.fromkeys(("int64", "uint64", "double"), 8),
}
_ROUNDING = 0.01  # older versions print the largest error; in 32 or 64 bits, rounding stays below this
_LONGEST_LINE = 2000  # far more than any row; some patterns are slow on much longer ones

_DECORATION = re.compile(r"\x1b\[[0-9;]*[A-Za-z]|\[\d+,\d+\]<std(?:out|err)>:")
_DEBUG = re.compile(r":\d+:\d+ \[-?\d+\] (?:\S+ )?[NR]CCL (?:INFO|WARN|TRACE)|(?:[NR]CCL|HIP|ROCm) version")
_DEBUG_TIME = re.compile(r"\[\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[.\d]*\] ")
_ROW = re.compile(rf"(?<![\w.-])(\d{{1,19}})\s+\d{{1,19}}\s+({'|'.join(_ELEMENT_BYTES)})(?=\s|$)")
_FIGURE = re.compile(r"-?(?:\d+\.?\d*(?:e[-+]?\d+)?|nan|inf)\*?|N/A")
_HEADER = re.compile(r"\b(?:size\s+count|bytes\s+N)\s+type\s.*time\s.*")
_RANK = re.compile(r"\bRank\s+(\d{1,9})\s.*?\bon\s+(\S+)\s+device\b")
_VERDICT = re.compile(r"Out of bounds values\s*:\s*(\d+)")
_FAILURE = re.compile(r"Test (?:[NR]CCL |CUDA |HIP )?failure|Test timeout")
_EXIT = re.compile(EXIT_MARK + r" (\d+)")
_PROGRAM = re.compile(r"Collective test starting: (\w+)")


class Timing(NamedTuple):
    size: int
    dtype: str
    op: str
    in_place: bool
    time_us: float

    @property
    def elements(self) -> int:
        return self.size // _ELEMENT_BYTES[self.dtype]


@dataclass
class Log:
    timings: list[Timing] = field(default_factory=list)
    program: str | None = None  # None, like the ranks, where the log does not say
    ranks: int | None = None
    checked: bool = False  # whether the test compared any values
    wrong: bool = False
    ended: bool = False  # whether it printed its closing lines
    failed: bool = False

    @property
    def finished(self) -> bool:
        return self.ended and not self.failed


@dataclass
class _Columns:
    """As the latest header names them."""

    root: bool | None = None
    placements: tuple[bool, ...] = (False, True)
    width: int = 4  # columns for one placement
    wrong: int = 3  # which of them
    unit_us: float = 1

    def read(self, names: list[str]) -> None:
        times = [index for index, name in enumerate(names) if name in ("time", "cputime")]
        wrong = [index for index, name in enumerate(names) if name in ("#wrong", "error", "res")]
        self.root, self.unit_us = "root" in names, 1000 if names[0] == "bytes" else 1
        self.wrong = wrong[0] - times[0] if times and wrong and wrong[0] > times[0] else 3
        self.width = times[1] - times[0] if len(times) > 1 else self.wrong + 1
        self.placements = (False, True) if len(times) > 1 else self.placements[:1]


@dataclass
class _Row:
    size: int
    dtype: str
    op: str
    figures: list[str]


def read_log(text: str) -> Log:
    log, columns, row = Log(), _Columns(), None
    for line in _without_debug_output([line[:_LONGEST_LINE] for line in _DECORATION.sub("", text).splitlines()]):
        if start := _ROW.search(line):
            words = line[start.end() :].split()
            op = words.pop(0) if words and not _FIGURE.fullmatch(words[0]) else "none"
            row = _Row(int(start[1]), start[2], op, list(takewhile(_FIGURE.fullmatch, words)))
        elif row and len(figures := _first_figures(line)) >= columns.width and "#" not in line:
            row.figures += figures
        else:
            _read_remark(line, log, columns)
            continue
        if _take_row(row, columns, log):
            row = None
    return log


def _without_debug_output(lines: list[str]) -> Iterator[str]:
    """A debug line begins with its host's name, which nothing parts from the row that it cuts."""
    hosts = {rank[2] for line in lines if "Rank" in line and (rank := _RANK.search(line))}
    hosts |= {host.partition(".")[0] for host in hosts}
    longest_first = sorted(hosts, key=len, reverse=True)
    for line in lines:
        debug = _DEBUG.search(line)
        before = _DEBUG_TIME.sub("", line[: debug.start()]) if debug else line
        if debug and debug[0].startswith(":"):
            start, _, last = before.rpartition(" ")
            known = (last.removesuffix(host) for host in longest_first if last.endswith(host))
            guess = _FIGURE.match(last) or re.match(r"sum|prod|max|min|avg|none|float|", last)
            before = f"{start} {next(known, guess[0] if guess else '')}"
        yield before


def _first_figures(line: str) -> list[str]:
    """After whatever the launcher puts in front."""
    return list(takewhile(_FIGURE.fullmatch, dropwhile(lambda word: not _FIGURE.fullmatch(word), line.split())))


def _read_remark(line: str, log: Log, columns: _Columns) -> None:
    if header := _HEADER.search(line):
        columns.read(header[0].split())
    elif placements := re.findall(r"\b(?:out-of|in)-place\b", line):
        columns.placements = tuple(name == "in-place" for name in placements)
    elif rank := _RANK.search(line):
        log.ranks = max(log.ranks or 0, int(rank[1]) + 1)
    elif program := _PROGRAM.search(line):
        log.program = program[1]
    elif verdict := _VERDICT.search(line):
        log.ended, log.wrong = True, log.wrong or bool(verdict[1].strip("0"))
    elif "Avg bus bandwidth" in line:
        log.ended = True
    elif _FAILURE.search(line) or ((status := _EXIT.search(line)) and status[1] != "0"):
        log.failed = True


def _take_row(row: _Row, columns: _Columns, log: Log) -> bool:
    """Notes wrong values at once, and the times when the row is whole. Returns whether it is."""
    rooted = len(row.figures) % columns.width == 1 if columns.root is None else columns.root
    figures = row.figures[rooted:]
    for word in figures[columns.wrong :: columns.width][: len(columns.placements)]:
        if word != "N/A":
            limit = _ROUNDING if row.dtype in ("float", "double") else 1
            log.checked, log.wrong = True, log.wrong or word.endswith("*") or not abs(float(word)) < limit
    if len(figures) <= (len(columns.placements) - 1) * columns.width + columns.wrong:
        return False
    log.ended = False  # closing lines count only after the last row
    for in_place, word in zip(columns.placements, figures[:: columns.width], strict=False):
        with suppress(ValueError):
            if row.size and 0 < float(word) < math.inf:
                log.timings.append(Timing(row.size, row.dtype, row.op, in_place, float(word) * columns.unit_us))
    return True
