"""The manifest of a tuned folder."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

MANIFEST = "manifest.json"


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
    network: dict[str, str | float | list[float]]
    windows: tuple[TunedFile, ...]
    env_sha256: str
    log_line: str = Field(description="What the runtime logs under NCCL_DEBUG=INFO when it has the files")
    test_command: str
    warnings: tuple[str, ...]


def manifest_bytes(manifest: Manifest) -> bytes:
    return manifest.model_dump_json(indent=2).encode() + b"\n"
