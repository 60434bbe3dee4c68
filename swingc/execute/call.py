"""One call of a collective: its sizes, and what it must give."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from swingc import limits
from swingc.errors import InputError
from swingc.execute.transport import Array
from swingc.ir.collective import Collective
from swingc.words import size_text

OPERATORS: dict[str, np.ufunc] = {"sum": np.add, "prod": np.multiply, "min": np.minimum, "max": np.maximum}


@dataclass(frozen=True)
class Call:
    collective: Collective
    ranks: int
    count: int  # elements in the whole vector
    dtype: np.dtype[Any]
    op: str
    root: int

    @property
    def input_count(self) -> int:
        return self.count // self.ranks if self.collective.input_is_a_slice else self.count

    @property
    def output_count(self) -> int:
        return self.count // self.ranks if self.collective.output_is_a_slice else self.count

    def own(self, rank: int) -> slice:
        share = self.count // self.ranks
        return slice(rank * share, (rank + 1) * share)

    def input_part(self, rank: int) -> slice:
        return self.own(rank) if self.collective.input_is_a_slice else slice(None)

    def output_part(self, rank: int) -> slice:
        return self.own(rank) if self.collective.output_is_a_slice else slice(None)

    def has_input(self, rank: int) -> bool:
        return self.collective.starts_on != "root" or rank == self.root

    def has_result(self, rank: int) -> bool:
        return self.collective.ends_on != "root" or rank == self.root

    def check_memory(self, elements: int) -> None:
        if (need := elements * self.dtype.itemsize) > limits.RUN_BYTES:
            raise InputError(
                f"the buffers would take {need >> 20:,} MiB in this process, and the limit is "
                f"{size_text(limits.RUN_BYTES)}. Use a smaller --size, or spread the ranks with --mpi."
            )

    def sample(self, rank: int, seed: int) -> Array:
        """A rank's test input. Products stay near 1, and integer factors odd, so that no term vanishes."""
        random = np.random.default_rng([seed, rank])
        if self.dtype.kind != "f":
            limit = np.iinfo(self.dtype)
            values = random.integers(limit.min, limit.max, self.input_count, self.dtype, endpoint=True)
            return np.asarray(values | self.dtype.type(self.op == "prod"))
        values = random.uniform(-1, 1, self.input_count)
        if self.op == "prod":
            values = np.copysign(np.exp2(values / math.sqrt(self.ranks)), random.uniform(-1, 1, len(values)))
        return values.astype(self.dtype)

    def tolerance(self, magnitude: Array) -> Array:
        """2 * sqrt(ranks) * epsilon * magnitude: the sum of the terms' sizes, or the size of the product."""
        return np.asarray(2 * math.sqrt(self.ranks) * float(np.finfo(self.dtype).eps) * magnitude)

    @property
    def rounds(self) -> bool:
        return self.dtype.kind == "f" and self.collective.reduces and self.op in ("sum", "prod")
