"""The events of consecutive calls, and the edges between them.

The events are each call's actions, and on each rank the boundaries before, between and after the
calls. A plain move is no event: it lies between the joins around it.

A relaxed signal or a packet publishes no writes. It shows that its sender has entered the call and has
finished earlier reads. So an access that writes is ordered before others by fewer edges.
"""

from collections.abc import Sequence

import numpy as np

from swingc.arrays import Bools, Ints, changes, grouped
from swingc.symbolic.order import Edges, HappensBefore
from swingc.targets.mscclpp import executor
from swingc.targets.mscclpp.check.actions import Does
from swingc.targets.mscclpp.check.links import picked
from swingc.targets.mscclpp.check.progress import Call
from swingc.targets.mscclpp.program import ABSENT

_NEVER = (1 << 31) - 1  # the time of an event that does not run
_LANES = max(executor.SEMAPHORES_IN_AN_OP, executor.CHANNELS_IN_AN_OP)


class Events:
    """Of calls that all end, or of one call as far as it gets. They are numbered by rank, thread and time.

    A thread is a lane of a block, with the joins in lane 0; or one move of packets; or a rank's boundaries.
    """

    def __init__(self, calls: Sequence[Call]) -> None:
        self.calls, self.actions = calls, calls[0].actions
        actions = self.actions
        # For each action
        index, joins = np.arange(len(actions)), np.isin(actions.does, (Does.join, Does.leave))
        self.join_before = np.maximum.accumulate(index * joins)
        self.join_after = np.minimum.accumulate(np.where(joins, index, len(index))[::-1])[::-1]
        self._on_packets = (actions.does == Does.move) & (picked(actions.moves.with_packets, actions.move) > 0)

        kept = np.flatnonzero((actions.does != Does.move) | self._on_packets)
        table = np.hstack([*self._of_calls(kept), self._of_boundaries()])
        order = np.lexsort((table[1], table[0]))
        event, split = np.argsort(order), len(kept) * len(calls)
        self.of_action = np.full((len(calls), len(actions)), ABSENT)  # by call and action
        self.of_action[:, kept] = event[:split].reshape(len(calls), -1)
        self.boundary = event[split:].reshape(len(calls) + 1, -1)  # by the number of calls before it, and rank

        # For each event
        self.rank, thread, self.time, self.action = table[:, order]
        self.thread = np.cumsum(changes(self.rank, thread)) - 1
        self.runs: Bools = self.time != _NEVER
        self.does, self.counter = picked(actions.does, self.action), picked(actions.counter, self.action)
        self.stand_in = np.arange(len(order))  # itself; but for a move of packets, the next join
        self.stand_in[self.of_action[:, self._on_packets]] = self.of_action[:, self.join_after[self._on_packets]]
        self.partner = np.full(len(order), ABSENT)  # a post's take, and a take's post
        for at, call in zip(self.of_action, calls, strict=True):
            post, take = at[call.signals.earlier], at[call.signals.later]
            self.partner[post], self.partner[take] = take, post

    @property
    def _period(self) -> int:
        return 2 + max(int(call.wave.max(initial=0)) for call in self.calls)

    def _of_calls(self, kept: Ints) -> list[Ints]:
        """Rows: rank, a name for the thread, time, and action."""
        actions, period = self.actions, self._period
        lane = (actions.block * _LANES + actions.lane)[kept]
        thread = np.where(self._on_packets[kept], len(actions.first) * _LANES + kept, lane)
        waves = [call.wave[kept] for call in self.calls]
        times = [np.where(wave == ABSENT, _NEVER, number * period + 1 + wave) for number, wave in enumerate(waves)]
        return [np.array([actions.rank[kept], thread, time, kept]) for time in times]

    def _of_boundaries(self) -> Ints:
        ranks = self.actions.plan.ranks
        number, rank = np.divmod(np.arange((len(self.calls) + 1) * ranks), ranks)
        time = np.where((number == 0) | self.calls[0].finished, number * self._period, _NEVER)
        return np.array(np.broadcast_arrays(rank, ABSENT, time, ABSENT))

    def orders(self) -> tuple[HappensBefore, HappensBefore]:
        """What follows a read, and what follows a write. They are one object if no edge is weak."""
        actions, block_rank = self.actions, self.actions.plan.block_rank
        aside = np.flatnonzero(self._on_packets | (actions.lane > 0))
        joining = Edges(self.join_before[aside], aside) + Edges(aside, self.join_after[aside])
        firm, weak, entered = Edges(), Edges(), Edges()
        for number, (at, call) in enumerate(zip(self.of_action, self.calls, strict=True)):
            relaxed = actions.relaxed[call.signals.earlier] | actions.relaxed[call.signals.later]
            publishing = joining + call.barriers + call.signals.where(~relaxed)
            firm += Edges(at[publishing.earlier], at[publishing.later])
            firm += Edges(self.boundary[number, block_rank], at[actions.first])
            firm += Edges(at[actions.last], self.boundary[number + 1, block_rank])
            others = call.signals.where(relaxed) + call.packets
            weak += Edges(at[others.earlier], at[others.later])
            entered += Edges(self.boundary[number, actions.rank[others.earlier]], at[others.later])
        waves = [wave for wave in grouped(self.time) if self.runs[wave[0]]]

        def by(edges: Edges) -> HappensBefore:
            return HappensBefore(
                thread=self.thread, group=self.rank[changes(self.thread)], waves=waves, end_to_start=edges
            )

        of_reads = by(firm + weak)
        return of_reads, by(firm + entered) if len(weak.earlier) else of_reads
