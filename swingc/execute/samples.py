"""Test inputs. Each function gives one batch of a rank's elements, drawn from that rank's generator."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from swingc.execute.call import Call, batches
from swingc.execute.transport import Array

Sampler = Callable[[Call, int, slice, np.random.Generator], Array]


def fill(inputs: Array, ranks: Sequence[int], call: Call, sampler: Sampler, seed: int) -> None:
    for row, rank in zip(inputs, ranks, strict=True):
        random = np.random.default_rng([seed, rank])
        for batch in batches(len(row)):
            row[batch] = sampler(call, rank, batch, random)


def typical(call: Call, rank: int, batch: slice, random: np.random.Generator) -> Array:
    """Products stay near 1, and integer factors odd, so that no term vanishes."""
    count = batch.stop - batch.start
    if call.dtype.kind != "f":
        limit = np.iinfo(call.dtype)
        values = random.integers(limit.min, limit.max, count, call.dtype, endpoint=True)
        return np.asarray(values | call.dtype.type(call.op == "prod"))
    values = random.uniform(-1, 1, count)
    if call.op == "prod":
        values = np.copysign(np.exp2(values / math.sqrt(call.ranks)), random.uniform(-1, 1, count))
    return np.asarray(values)


def exact(call: Call, rank: int, batch: slice, random: np.random.Generator) -> Array:
    """Floats that give one result in any order, with no rounding. No term is 0 and no factor 1, so each shows."""
    count, limit = batch.stop - batch.start, np.finfo(call.dtype)
    signs = random.choice([-1, 1], count)
    if call.op == "prod":
        # At each element so few ranks hold a factor of 2 that no product overflows.
        doubles = (np.arange(batch.start, batch.stop) + rank) % math.ceil(call.ranks / (limit.maxexp - 1)) == 0
        return np.where(doubles, 2 * signs, -1)
    if largest := 2 ** (limit.nmant + 1) // call.ranks:
        return np.asarray(random.integers(1, largest, count, endpoint=True))
    # More ranks than the type can count. A sum of 32,768 signs passes 2,048 less than once in 10^27 times.
    return np.asarray(signs)
