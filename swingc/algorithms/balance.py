"""Spreads loads over links, each load over only the links that it may use, so that the busiest link is least busy."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple


class Load(NamedTuple):
    links: tuple[int, ...]
    chunks: int


def balanced(loads: Sequence[Load], weights: Sequence[int]) -> list[Counter[int]]:
    """For each load, the chunks on each link. A link of twice the weight is as busy with twice the chunks.

    Links are first filled one at a time, which splits few loads. Then chunks move off the busiest link
    along augmenting paths. When it has none, the links that it reaches can take no chunk from each other
    and give none away, so no other split is better.
    """
    total, carried = sum(load.chunks for load in loads), [0] * len(weights)
    fair = [-(-total * weight // sum(weights)) for weight in weights]
    split = [Counter[int]() for _ in loads]
    for index in sorted(range(len(loads)), key=lambda index: len(loads[index].links)):
        links, left = loads[index]
        while left:
            link = max(links, key=lambda link: fair[link] - carried[link])
            room = fair[link] - carried[link]
            taken = min(left, room) if room > 0 else left
            split[index][link] += taken
            carried[link] += taken
            left -= taken
    while _relieve_busiest(loads, weights, split, carried):
        pass
    return [+each for each in split]


def _relieve_busiest(
    loads: Sequence[Load], weights: Sequence[int], split: list[Counter[int]], carried: list[int]
) -> bool:
    busiest = max(range(len(weights)), key=lambda link: carried[link] / weights[link])

    def relieved(link: int) -> bool:
        return (carried[link] + 1) * weights[busiest] < carried[busiest] * weights[link]

    if not any(map(relieved, range(len(weights)))):
        return False
    # A path is a list of (load, from link, to link). Moving chunks along all of it changes only its two ends.
    paths: dict[int, list[tuple[int, int, int]]] = {busiest: []}
    queue = [busiest]
    for link in queue:
        for index, load in enumerate(loads):
            for other in load.links if split[index][link] else ():
                if other in paths:
                    continue
                path = paths[other] = [*paths[link], (index, link, other)]
                queue.append(other)
                if relieved(other):
                    gap = carried[busiest] * weights[other] - carried[other] * weights[busiest]
                    level = max(1, gap // (weights[busiest] + weights[other]))
                    moved = min(level, *(split[each][source] for each, source, _ in path))
                    for each, source, target in path:
                        split[each].update({source: -moved, target: moved})
                    carried[busiest] -= moved
                    carried[other] += moved
                    return True
    return False
