"""Cuts the range of call sizes into a limited number of windows, each with one schedule."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

Plan: TypeAlias = tuple[float, list[tuple[int, str]]]


def best_windows(times: Sequence[Mapping[str, float]], most: int) -> list[tuple[int, str]]:
    """`times[i]` has the time of each schedule that may serve size i. Returns (first size, name) pairs.

    The product of the times is least, so every size counts alike. Where the windows run out,
    the result covers as many sizes as it can.
    """
    plans: dict[tuple[str, int], Plan] = {("", 0): (0.0, [])}  # by last name and number of windows
    for index, offers in enumerate(times):
        extended: dict[tuple[str, int], Plan] = {}
        for (last, used), (cost, windows) in plans.items():
            for name, time in offers.items():
                key = (name, used + (name != last))
                # A new file must gain more than rounding noise.
                total = cost + math.log(max(time, 1e-12)) + 1e-9 * (name != last)
                if key[1] <= most and (key not in extended or total < extended[key][0] - 1e-12):
                    extended[key] = (total, windows if name == last else [*windows, (index, name)])
        if not extended:
            break
        plans = extended
    return min(plans.values(), key=lambda plan: plan[0])[1]
