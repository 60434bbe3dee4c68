"""Algorithms by name."""

import re
from functools import partial

from swingc.algorithms import hybrid, recdoub, recipe, ring, swing, trivance
from swingc.algorithms.blueprint import Algorithm
from swingc.errors import InputError
from swingc.words import unknown

ALGORITHMS: dict[str, Algorithm] = {
    "swing-bw": swing.bandwidth_optimal,
    "swing-lat": swing.latency_optimal,
    "recdoub-bw": recdoub.bandwidth_optimal,
    "recdoub-lat": recdoub.latency_optimal,
    "mirrored-recdoub-bw": partial(recdoub.bandwidth_optimal, mirror=True),
    "mirrored-recdoub-lat": partial(recdoub.latency_optimal, mirror=True),
    "bucket": ring.bucket,
    "ring": ring.ring,
    "swing-hybrid": partial(hybrid.far_steps_exchanged, 2),
    "trivance-bw": trivance.bandwidth_optimal,
    "trivance-lat": trivance.latency_optimal,
}
IN_THE_PAPER = tuple(ALGORITHMS)[:8]
AUTO = "auto"


def find(name: str) -> Algorithm:
    if name.startswith(recipe.PREFIX):
        return partial(recipe.blueprint, recipe.parse(name))
    if far := re.fullmatch(r"swing-hybrid-([1-9][0-9]?)", name):
        return partial(hybrid.far_steps_exchanged, int(far[1]))
    if name not in ALGORITHMS:
        raise InputError(unknown("algorithm", name, [*ALGORITHMS, AUTO, "swing-hybrid-N", "mix:RECIPE"]))
    return ALGORITHMS[name]
