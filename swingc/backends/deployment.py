"""The manifest and the shell script of a tuned folder."""

import shlex
from collections.abc import Sequence
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from swingc.targets.msccl.runtimes import Runtime

ALGOS, MANIFEST, SCRIPT = "algos", "manifest.json", "env.sh"


class TunedFile(BaseModel):
    """One XML file, and the calls that select it."""

    model_config = ConfigDict(frozen=True)

    file: str = Field(pattern=r"^algos/[\w.-]+\.xml$")
    algorithm: str
    in_place: bool
    min_bytes: int = Field(description="The smallest call that it serves")
    max_bytes: int | None = Field(description="The largest call that it serves; null for no limit")
    chunks: int = Field(description="The vector's element count must be a multiple of this")
    ranks_round_alike: bool
    predicted_time_us: dict[int, float] = Field(description="Modelled, by call size in bytes")
    sha256: str


class Manifest(BaseModel):
    """What swingc tune wrote into a folder."""

    model_config = ConfigDict(frozen=True, title="swingc manifest")

    format: Literal["swingc-manifest"]
    version: Literal[1]
    dims: tuple[int, ...]
    collective: str
    root: int
    runtime: str
    network: dict[str, str | float]
    windows: tuple[TunedFile, ...]
    env_sha256: str
    log_line: str = Field(description="What the runtime logs under NCCL_DEBUG=INFO when it has the files")
    test_command: str
    warnings: tuple[str, ...]


def manifest_bytes(manifest: Manifest) -> bytes:
    return manifest.model_dump_json(indent=2).encode() + b"\n"


def script_bytes(runtime: Runtime, folder: Path, files: Sequence[str]) -> bytes:
    places = {"folder": f"$swingc_dir/{ALGOS}", "files": ":".join(f"$swingc_dir/{file}" for file in files)}
    lines = [
        f"# Written by swingc tune for the {runtime.name} runtime. Source it before the job starts.",
        f"swingc_dir={shlex.quote(str(folder))}",
        "# bash knows where this file is, so under bash the folder can be moved.",
        'if [ -n "${BASH_SOURCE:-}" ]; then swingc_dir=$(CDPATH= cd -- "$(dirname -- "$BASH_SOURCE")" && pwd); fi',
        *(f'export {name}="{value.format(**places)}"' for name, value in runtime.variables.items()),
        "unset swingc_dir",
    ]
    return "\n".join([*lines, ""]).encode(errors="surrogateescape")


def log_line(runtime: Runtime, collective: str, files: int) -> str:
    function = collective.replace("all", "all-").title().replace("-", "")
    return runtime.log_line.format(function=function, count=files)


def nccl_tests_command(runtime: Runtime, collective: str, ranks: int, root: int | None, sizes: tuple[int, int]) -> str:
    """For Open MPI, with one GPU a process."""
    program = collective.replace("all", "all-").replace("-", "_")
    passed = [*runtime.variables, "LD_LIBRARY_PATH", "NCCL_DEBUG=INFO", f"NCCL_DEBUG_SUBSYS={runtime.log_subsystems}"]
    rooted = "" if root is None else f" -r {root}"
    options = f"-b {sizes[0]} -e {sizes[1]} -f 2 -g 1 -d float -c 1{rooted}"
    return f"mpirun -np {ranks} {' '.join(f'-x {each}' for each in passed)} ./build/{program}_perf {options}"
