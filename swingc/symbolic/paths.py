"""Looks for many short paths at once, in a graph too wide for each node to carry a clock."""

import numpy as np

from swingc.arrays import Bools, Ints, distinct, expand, offsets


def search_back(tails: Ints, heads: Ints, level: Ints, sources: Ints, sinks: Ints, budget: int) -> tuple[Bools, Bools]:
    """For each source and sink: whether a path was found, and whether the budget of edges ran out first.

    Arcs run from `tails` to `heads`, and never to a lower `level`. So a search from a sink need not go
    below its source's level. The frontier is (pair, node) for the searches that are still open.
    """
    size = len(level)
    fan_in = np.bincount(heads, minlength=size)
    first, tails = offsets(fan_in), tails[np.argsort(heads, kind="stable")]
    found, pair, node = np.zeros(len(sinks), bool), np.arange(len(sinks)), sinks
    while len(pair) and (cost := int(fan_in[node].sum())) <= min(budget, len(tails) + len(sinks)):
        budget -= cost
        index, arc = expand(first[node], fan_in[node])
        pair, node = pair[index], tails[arc]
        found[pair[node == sources[pair]]] = True
        going = ~found[pair] & (level[node] >= level[sources[pair]])
        pair, node = np.divmod(distinct(pair[going] * size + node[going]), size)
    return found, np.bincount(pair, minlength=len(sinks)) > 0
