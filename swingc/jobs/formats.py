"""Which format an output gets."""

from collections.abc import Sequence
from pathlib import Path

from swingc.errors import InputError
from swingc.files import FilePath
from swingc.words import unknown

PICTURES = ("dot", "svg", "html")
FORMATS = ("xml", "json", *PICTURES)
_OTHER_SUFFIXES = {"gv": "dot", "htm": "html"}


def format_of(path: FilePath, fallback: str | None, formats: Sequence[str] = FORMATS) -> str:
    """The suffix decides; `fallback` serves a name whose suffix says nothing."""
    fallback = fallback and fallback.lower()
    if fallback and fallback not in formats:
        raise InputError(unknown("format", fallback, formats))
    suffix = Path(path).suffix.lower().lstrip(".")
    suffix = _OTHER_SUFFIXES.get(suffix, suffix)
    if suffix in formats:
        return suffix
    if not fallback or suffix in FORMATS:
        raise InputError(
            f"cannot tell what to write to {path}: end its name in .{', .'.join(formats)}, or give --format"
        )
    return fallback
