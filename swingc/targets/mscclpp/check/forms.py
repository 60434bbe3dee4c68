"""What each op does with its ranges and channels, from execution_kernel.hpp."""

from dataclasses import dataclass

import numpy as np

from swingc.arrays import Bools, Ints, changes, places_in_runs
from swingc.targets.mscclpp.executor import RANGES_IN_AN_OP
from swingc.targets.mscclpp.program import ChannelType, Name, Plan

LOCAL, REMOTE, PACKETS = 0, 1, 2
REMOTE_PACKETS = REMOTE | PACKETS


@dataclass(frozen=True)
class _Side:
    """The ranges that src_buff or dst_buff must begin with, and the kind of any more that it may have."""

    first: tuple[int, ...]
    more: int | None = None


def _some(kind: int) -> _Side:
    return _Side((kind,), kind)


_ONE = _Side((LOCAL,))
_SIDES = {
    Name.put: (_some(LOCAL), _some(REMOTE)),
    Name.pws: (_some(LOCAL), _some(REMOTE)),
    Name.pwsf: (_some(LOCAL), _some(REMOTE)),
    Name.get: (_some(REMOTE), _some(LOCAL)),
    Name.copy: (_ONE, _ONE),
    Name.re: (_some(LOCAL), _ONE),
    Name.res: (_some(LOCAL), _Side((LOCAL,), REMOTE)),
    Name.rre: (_Side((LOCAL,), REMOTE), _ONE),
    Name.rres: (_Side((LOCAL,), REMOTE), _Side((LOCAL,), REMOTE)),
    Name.ppkt: (_some(LOCAL), _some(REMOTE_PACKETS)),  # on a port its sources are packets already
    Name.rppkt: (_Side((PACKETS,)), _some(REMOTE_PACKETS)),
    Name.cpkt: (_ONE, _Side((PACKETS,))),
    Name.upkt: (_Side((PACKETS,)), _ONE),
    Name.repkt: (_Side((LOCAL,), PACKETS), _ONE),
    Name.respkt: (_Side((LOCAL,), PACKETS), _Side((LOCAL,), REMOTE_PACKETS)),
    Name.recpkt: (_Side((LOCAL,), PACKETS), _Side((LOCAL, PACKETS))),
    Name.recspkt: (_Side((LOCAL,), PACKETS), _Side((LOCAL, PACKETS), REMOTE_PACKETS)),
}
_PUTS = (Name.put, Name.pws, Name.pwsf)
_PAIRED = (*_PUTS, Name.get, Name.ppkt)  # source k goes to destination k; other ops add up all their sources
_ON_PORTS = (*_PUTS, Name.ppkt, Name.rppkt)
SIGNALS, WAITS = (Name.signal, Name.rlxsignal), (Name.wait, Name.rlxwait)


def _tables() -> tuple[Ints, Ints, Ints]:
    least, most = np.zeros((2, len(Name), 2), np.int64)
    kind = np.zeros((len(Name), 2, RANGES_IN_AN_OP), np.int64)
    for name, sides in _SIDES.items():
        for number, side in enumerate(sides):
            least[name, number] = len(side.first)
            most[name, number] = len(side.first) if side.more is None else RANGES_IN_AN_OP
            kind[name, number] = side.more or LOCAL
            kind[name, number, : len(side.first)] = side.first
    return least, most, kind


LEAST_RANGES, MOST_RANGES, _KIND = _tables()  # by name, and 0 for sources or 1 for destinations


class Forms:
    def __init__(self, plan: Plan) -> None:
        ops, ranges = plan.ops, plan.ranges
        side, name = ranges.is_destination.astype(np.int64), ops.name[ranges.op]
        # For each op
        self.moves_data: Bools = LEAST_RANGES[ops.name, 0] > 0
        self.paired: Bools = np.isin(ops.name, _PAIRED)
        self.queues: Bools = np.isin(ops.name, _ON_PORTS) & (ops.channel_type == ChannelType.port)
        self.range_counts = np.bincount(2 * ranges.op + side, minlength=2 * len(ops.name)).reshape(-1, 2)
        self.channel_count = np.bincount(plan.op_channels.holder, minlength=len(ops.name))
        # Thread k serves channel k. A port put or a flush has as many threads as destinations.
        by_destination = np.where(self.queues | (ops.name == Name.flush), self.range_counts[:, 1], 0)
        self.channels_served = np.where(np.isin(ops.name, SIGNALS + WAITS), self.channel_count, by_destination)
        # For each range
        self.place = places_in_runs(changes(ranges.op, side))
        kind = _KIND[name, side, self.place.clip(max=RANGES_IN_AN_OP - 1)]
        self.remote: Bools = kind & REMOTE > 0
        self.packets: Bools = (kind & PACKETS > 0) | ((name == Name.ppkt) & self.queues[ranges.op])
        # For each entry of channel_ids
        self.lane = places_in_runs(changes(plan.op_channels.holder))
        self.served: Bools = self.lane < self.channels_served[plan.op_channels.holder]
