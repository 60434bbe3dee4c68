"""Opens a file of either format, whatever it is called."""

from swingc import limits
from swingc.errors import InputError
from swingc.files import FilePath, decode, opening, peek, read_bytes
from swingc.ir.schedule import Schedule
from swingc.targets.interface import Program
from swingc.targets.table import TARGETS

_JSON_STARTS = ("{", "[")


def open_any(source: FilePath | Schedule, runtime: str | None = None) -> Schedule | Program:
    if isinstance(source, Schedule):
        return source
    raw = read_bytes(source, limits.JSON_BYTES if peek(source).startswith(_JSON_STARTS) else limits.XML_BYTES)
    if not opening(raw).startswith(_JSON_STARTS):
        return TARGETS[0].target.read(raw, str(source), runtime)
    from swingc.backends.json import read_json

    text = decode(raw)
    del raw
    return read_json(text, str(source))


def load(path: FilePath) -> Schedule:
    """Reads a JSON schedule. It is not verified here: pass it to `verify`."""
    opened = open_any(path)
    if not isinstance(opened, Schedule):
        raise InputError(f"{path} is MSCCL XML, and a JSON schedule is needed here. Write one with -o FILE.json.")
    return opened
