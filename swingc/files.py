"""Reading files as people save them, and writing them all or not at all."""

import codecs
import os
import stat
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeAlias

from swingc.errors import InputError
from swingc.words import size_text

FilePath: TypeAlias = str | os.PathLike[str]

# UTF-32 comes first: its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = (
    (b"\x1f\x8b", "compressed with gzip; unpack it first"),
    (b"BZh9", "compressed with bzip2; unpack it first"),
    (b"\xfd7zXZ", "compressed with xz; unpack it first"),
    (b"\x28\xb5\x2f\xfd", "compressed with zstd; unpack it first"),
    (b"PK\x03\x04", "a zip archive or an office document; unpack it, or save it as plain text"),
    (b"\xd0\xcf\x11\xe0", "an Excel workbook or a Word document; save it as CSV or plain text"),
    (b"{\\rtf", "rich text; save it as plain text"),
    (b"%PDF", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\x93NUMPY", "a numpy array"),
    (b"\x80\x04\x95", "a Python pickle, which swingc never loads"),
    (b"\x80\x05\x95", "a Python pickle, which swingc never loads"),
    (b"\x00\x00\x00\x01Bud1", "a .DS_Store file of macOS"),
    (b"\x00\x05\x16\x07", "a ._ file of macOS"),
)
_READ_BYTES = 1 << 24


@contextmanager
def _explained(verb: str, path: FilePath) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot {verb} {path}: {error.strerror or error}") from None


def read_bytes(path: FilePath, limit: int) -> bytes:
    too_large = InputError(f"{path} is larger than the limit of {size_text(limit)} for such a file")
    with _explained("read", path), open(path, "rb") as file:
        status = os.fstat(file.fileno())
        if status.st_size > limit:
            raise too_large
        if stat.S_ISREG(status.st_mode):
            return file.read()
        data = bytearray()
        while block := file.read(_READ_BYTES):
            data += block
            if len(data) > limit:
                raise too_large
        return bytes(data)


def entries_of(folder: Path) -> list[Path]:
    """Hidden ones too, in the byte order of their names."""
    with _explained("read", folder):
        return sorted(folder.iterdir(), key=os.fsencode)


def peek(path: FilePath) -> str:
    """The first characters of a regular file, to tell its format by. A pipe can be read only once."""
    with _explained("read", path):
        if not stat.S_ISREG(os.stat(path).st_mode):
            return ""
        with open(path, "rb") as file:
            return opening(file.read(4096))


def opening(raw: bytes) -> str:
    return raw[:4096].decode(marked_encoding(raw) or "latin-1", "ignore").lstrip()


def marked_encoding(raw: bytes) -> str | None:
    """The encoding that a byte-order mark shows, or the zero bytes of unmarked UTF-16."""
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    if len(raw) >= 2 and (raw[0] == 0) != (raw[1] == 0):
        return "utf-16-be" if raw[0] == 0 else "utf-16-le"
    return None


def binary_kind(raw: bytes) -> str | None:
    """What a file that is not plain text is, to follow the words "it is"."""
    kind = next((kind for mark, kind in _BINARY_KINDS if raw.startswith(mark)), None)
    if raw[257:262] == b"ustar":
        return "a tar archive; unpack it first"
    return kind or ("binary data" if b"\0" in raw[:64] and not marked_encoding(raw) else None)


def decode(raw: bytes, declared: str | None = None) -> str:
    """Text that is not UTF-8 is read as Windows-1252: only names and comments can be affected."""
    marked = marked_encoding(raw)
    if marked:
        return raw.decode(marked, "replace")
    if declared and not declared.lower().startswith("utf"):
        with suppress(LookupError, ValueError):
            return raw.decode(declared)
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("cp1252", "replace")


def check_writable(path: FilePath) -> None:
    """Fails before long work where writing would fail after it."""
    target = Path(path)
    with _explained("write", path):
        if target.is_dir():
            raise InputError(f"cannot write {path}: it is a folder")
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")


def make_folder(path: FilePath) -> None:
    with _explained("make the folder", path):
        os.makedirs(path, exist_ok=True)


def remove(path: FilePath) -> None:
    with _explained("remove", path):
        Path(path).unlink(missing_ok=True)


def write_all(contents: Mapping[Path, Iterable[bytes]]) -> None:
    """Each file is written beside its target, and none is moved into place until all are complete."""
    drafts: dict[Path, Path] = {}
    try:
        for path, pieces in contents.items():
            check_writable(path)
            with _explained("write", path):
                if path.exists() and not path.is_file():
                    # Renaming over a device or a named pipe would replace it.
                    with open(path, "wb") as stream:
                        stream.writelines(pieces)
                    continue
                target = Path(os.path.realpath(path))
                draft = target.with_name(f".swingc-{os.urandom(6).hex()}.tmp")
                drafts[draft] = target
                with open(draft, "xb") as file:
                    file.writelines(pieces)
                if target.exists():
                    draft.chmod(stat.S_IMODE(target.stat().st_mode))
        for draft, target in drafts.items():
            with _explained("write", target):
                os.replace(draft, target)
    finally:
        for draft in drafts:
            with suppress(OSError):
                draft.unlink()
