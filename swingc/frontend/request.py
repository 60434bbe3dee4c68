"""Validated requests."""

import math
from typing import Annotated, Any, Self

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from swingc import limits
from swingc.errors import InputError
from swingc.frontend.spelling import (
    parse_algorithm,
    parse_choice,
    parse_dims,
    parse_ports,
    parse_positive_size,
    parse_size,
    parse_whole,
)
from swingc.ir.collective import COLLECTIVES
from swingc.targets.table import DEFAULT_RUNTIME, RUNTIMES


def _choice(choices: Any, what: str) -> BeforeValidator:
    return BeforeValidator(lambda given: parse_choice(given, choices, what))


class Request(BaseModel):
    """Where a field is None, the user has left it to swingc."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    dims: Annotated[tuple[int, ...], BeforeValidator(parse_dims)]
    collective: Annotated[str, _choice(COLLECTIVES, "collective")] = "allreduce"
    algorithm: Annotated[str, BeforeValidator(parse_algorithm)] = "swing-bw"
    root: int = 0
    ports: Annotated[int | None, BeforeValidator(parse_ports)] = None
    power_of_two_chunks: bool | None = None
    size: Annotated[int, BeforeValidator(parse_positive_size)] | None = None
    allow_rank_rounding: bool = False
    runtime: Annotated[str, _choice(RUNTIMES, "runtime")] = DEFAULT_RUNTIME
    in_place: bool | None = None
    instances: int | None = None
    part_channels: int | None = None
    proto: Annotated[str, _choice(("Simple", "LL128", "LL"), "protocol")] | None = None
    min_bytes: Annotated[int, BeforeValidator(parse_size)] = 0
    max_bytes: Annotated[int, BeforeValidator(parse_size)] | None = None

    @classmethod
    def of(cls, **given: object) -> Self:
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"{problem['loc'][0]}: {problem['msg']}") from None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        parse_whole(self.root, "root", 0, math.prod(self.dims) - 1)
        instances = 1 if self.instances is None else parse_whole(self.instances, "--instances", 1, limits.INSTANCES)
        if self.part_channels is not None:
            parse_whole(self.part_channels, "--part-channels", 1, limits.INSTANCES)
        if self.max_bytes and RUNTIMES[self.runtime].target.window(self.runtime, self.min_bytes, self.max_bytes).empty:
            raise InputError(
                f"the size window is empty: no call on {self.runtime} lies between --min-bytes "
                f"{self.min_bytes} and --max-bytes {self.max_bytes}. Raise --max-bytes."
            )
        if self.power_of_two_chunks and COLLECTIVES[self.collective].sliced:
            raise InputError(
                f"--power-of-two-chunks does not apply to {self.collective}, where each rank owns an equal "
                "slice. It is for allreduce, broadcast and reduce."
            )
        if self.power_of_two_chunks and instances.bit_count() > 1:
            raise InputError("--power-of-two-chunks needs a power of two for --instances, which multiplies the chunks")
        return self
