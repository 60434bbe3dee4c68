"""Opens a file of either format, whatever it is called."""

from swingc import limits
from swingc.errors import FaultError, InputError
from swingc.files import FilePath, decode, opening, peek, read_bytes
from swingc.ir.schedule import Schedule, title
from swingc.targets.msccl.read import Source, read_xml
from swingc.verifier.proof import Proof, prove

_JSON_STARTS = ("{", "[")


def open_any(source: FilePath | Schedule) -> Schedule | Source:
    if isinstance(source, Schedule):
        return source
    raw = read_bytes(source, limits.JSON_BYTES if peek(source).startswith(_JSON_STARTS) else limits.XML_BYTES)
    if not opening(raw).startswith(_JSON_STARTS):
        return read_xml(raw, str(source))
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


def proved(schedule: Schedule) -> Proof:
    proof = prove(schedule)
    if proof.findings:
        raise FaultError(f"{title(schedule)} is faulty: {proof.findings[0]}")
    return proof
