"""Replaces the contents of a tuned folder, touching only files that its manifest proves to be ours."""

import hashlib
from collections.abc import Mapping
from pathlib import Path

from pydantic import ValidationError

from swingc import limits
from swingc.backends.manifest import MANIFEST, Manifest
from swingc.errors import InputError
from swingc.files import decode, make_folder, read_bytes, remove, write_all
from swingc.targets.deployment import PROGRAM_FOLDER


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _digest_of(path: Path) -> str | None:
    return digest(read_bytes(path, limits.XML_BYTES)) if path.is_file() else None


def _in_the_way(path: Path) -> InputError:
    return InputError(f"{path} exists and is not as swingc wrote it, so it is kept. Move it, or choose another folder.")


class TunedFolder:
    def __init__(self, folder: Path, script_name: str) -> None:
        self.folder = folder
        self._ours: set[str] = set()
        if folder.exists() and not folder.is_dir():
            raise InputError(f"cannot write into {folder}: it is not a folder")
        if (folder / MANIFEST).exists():
            try:
                old = Manifest.model_validate_json(decode(read_bytes(folder / MANIFEST, limits.RANK_MAP_BYTES)))
            except ValidationError:
                raise _in_the_way(folder / MANIFEST) from None
            recorded = {window.file: window.sha256 for window in old.windows} | {script_name: old.env_sha256}
            self._ours = {MANIFEST, *(name for name, sha in recorded.items() if _digest_of(folder / name) == sha)}

    def strangers(self, writing: Mapping[str, bytes]) -> list[str]:
        """Other people's entries among the XML files."""
        algos = self.folder / PROGRAM_FOLDER
        names = sorted(f"{PROGRAM_FOLDER}/{path.name}" for path in algos.iterdir()) if algos.is_dir() else []
        return [name for name in names if name not in self._ours and name not in writing]

    def replace(self, contents: Mapping[str, bytes]) -> None:
        for name, content in contents.items():
            path = self.folder / name
            if path.exists() and name not in self._ours and _digest_of(path) != digest(content):
                raise _in_the_way(path)
        make_folder(self.folder / PROGRAM_FOLDER)
        write_all({self.folder / name: [content] for name, content in contents.items()})
        for name in self._ours - set(contents):
            remove(self.folder / name)
