"""The cost model: a step lasts its longest latency, plus its busiest link's bytes over the bandwidth.

A message of h hops crosses h + 1 switches and h + 2 links. Routing gives a `Cost` that does not
depend on size or speeds, so one routing prices every size.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Self

import numpy as np

from swingc.ir.collective import Collective
from swingc.ir.schedule import Schedule, collective_of
from swingc.ir.step import Traffic
from swingc.progress import track
from swingc.topology.lines import SWITCH
from swingc.topology.networks import Fabric, Loads


@dataclass(frozen=True)
class Cost:
    """Sums over steps of: 1, the most hops, the busiest link's share of the vector, a rank's most messages."""

    steps: float = 0
    hops: float = 0
    load: float = 0
    messages: float = 0

    @classmethod
    def total(cls, costs: Iterable[tuple[int, Self]]) -> Self:
        each = list(costs)
        return cls(*(sum(times * getattr(cost, field.name) for times, cost in each) for field in fields(cls)))


@dataclass(frozen=True)
class Speeds:
    bytes_per_us: float
    link_us: float
    hop_us: float
    message_us: float

    def time_us(self, cost: Cost, size: float) -> float:
        latency = (cost.hops + cost.steps) * self.hop_us + (cost.hops + 2 * cost.steps) * self.link_us
        return latency + cost.messages * self.message_us + cost.load * size / self.bytes_per_us


@dataclass(frozen=True)
class BusiestLink:
    """The most that one link carries in one step. An end that is None is a switch."""

    step: int
    src: int | None
    dst: int | None
    share_of_vector: float


@dataclass(frozen=True)
class Routed:
    cost: Cost
    latency_deficiency: float
    bandwidth_deficiency: float
    congestion_deficiency: float
    busiest_link: BusiestLink | None


def least_load(collective: Collective, ranks: int, ports: int) -> float:
    """The share of the vector that some port must carry."""
    return collective.least_load(ranks) / ports


def lower_bound_us(
    collective: Collective, ranks: int, root_at: int, fabric: Fabric, speeds: Speeds, size: int
) -> float:
    """The larger of one message across the network, and the least data over all ports."""
    crossing = Cost(steps=ranks > 1, hops=fabric.reach(root_at if collective.rooted else None) * (ranks > 1))
    return max(
        speeds.time_us(crossing, size), speeds.time_us(Cost(load=least_load(collective, ranks, fabric.ports)), size)
    )


def step_cost(traffic: Traffic, loads: Loads, chunks: int) -> Cost:
    messages = max(np.bincount(traffic.src).max(), np.bincount(traffic.dst).max())
    return Cost(1, loads.hops, float(loads.load.max()) / chunks, int(messages))


def route(schedule: Schedule, fabric: Fabric) -> Routed:
    costs, busiest, number = [], None, 0
    sent, received, most_messages = np.zeros(schedule.ranks), np.zeros(schedule.ranks), 1.0
    rank_at = np.argsort(schedule.positions)
    for group in track(schedule.groups, f"routing {schedule.algorithm[:40]}", len(schedule.groups)):
        traffic = group.traffic()
        if len(traffic.src):
            loads = fabric.route(schedule.positions[traffic.src], schedule.positions[traffic.dst], traffic.size)
            cost = step_cost(traffic, loads, schedule.chunks)
            costs.append((group.length, cost))
            if busiest is None or cost.load > busiest.share_of_vector:
                link = loads.load.argmax()
                src, dst = (None if end[link] == SWITCH else int(rank_at[end[link]]) for end in (loads.a, loads.b))
                busiest = BusiestLink(number, src, dst, cost.load)
            sent += group.length * np.bincount(traffic.src, traffic.size, schedule.ranks)
            received += group.length * np.bincount(traffic.dst, traffic.size, schedule.ranks)
            most_messages = max(most_messages, cost.messages)
        number += group.length
    total = Cost.total(costs)
    if not costs:
        return Routed(total, 1, 1, 1, None)
    # What the busiest rank would take with a port for each of its messages and no link shared.
    alone = float(max(sent.max(), received.max())) / schedule.chunks / min(fabric.ports, most_messages)
    alone = min(alone, total.load)
    least = least_load(collective_of(schedule), schedule.ranks, fabric.ports)
    return Routed(total, total.steps / math.log2(schedule.ranks), alone / least, total.load / alone, busiest)
