"""Standard output, standard error, and the files that -o names."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from swingc.errors import InputError
from swingc.files import check_writable, write_all
from swingc.jobs.formats import format_of

STANDARD_OUTPUT = "-"


def warn(text: object, label: str = "warning") -> None:
    print(f"{label}: {text}", file=sys.stderr)


def table(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> str:
    """Columns as wide as their contents, so that a pipe gets every figure whole."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if index in left else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def plan_outputs(
    names: Sequence[str],
    format: str | None,
    formats: Sequence[str],
    json_output: bool = False,
    inputs: Sequence[Path | None] = (),
) -> dict[str, str]:
    """Each output's format. Fails now where writing would fail after the work."""
    if json_output and STANDARD_OUTPUT in names:
        raise InputError("--json and -o - both print to standard output: give -o a file name")
    planned = {}
    for name in names:
        if name != STANDARD_OUTPUT:
            check_writable(name)
            if any(source and os.path.realpath(source) == os.path.realpath(name) for source in inputs):
                raise InputError(f"{name} is also an input, which writing would destroy: choose another name")
        planned[name] = format_of(name, format or (formats[0] if name == STANDARD_OUTPUT else None), formats)
    return planned


def write_outputs(planned: Mapping[str, str], content: Callable[[str], Iterable[bytes]]) -> None:
    contents = {name: content(format) for name, format in planned.items()}
    printed = contents.pop(STANDARD_OUTPUT, ())
    write_all({Path(name): pieces for name, pieces in contents.items()})
    sys.stdout.buffer.writelines(printed)
