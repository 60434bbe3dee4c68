"""Happens-before over consecutive calls.

The events are each call's actions, and on each rank the boundaries before, between and after the
calls. A plain move is no event: it lies between the joins around it. Nor is a port transfer: it starts
after it is queued, and is over only by a later flush on its channel, or the take of a later post.

A relaxed signal or a packet publishes no writes. It shows that its sender has entered the call and has
finished earlier reads. So an access that writes is ordered before others by fewer edges.
"""

from collections.abc import Sequence

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, grouped
from swingc.symbolic.order import Edges, HappensBefore
from swingc.targets.mscclpp import executor, limits
from swingc.targets.mscclpp.check.actions import Does
from swingc.targets.mscclpp.check.links import picked
from swingc.targets.mscclpp.check.progress import Call
from swingc.targets.mscclpp.check.report import within_limit
from swingc.targets.mscclpp.program import ABSENT

_NEVER = (1 << 31) - 1  # the time of an event that does not run


class Order:
    """Of calls that all end, or of one call as far as it gets."""

    def __init__(self, calls: Sequence[Call]) -> None:
        self.calls, actions = calls, calls[0].actions
        self.actions, ranks = actions, actions.plan.ranks
        index, joins = np.arange(len(actions)), np.isin(actions.does, (Does.join, Does.leave))
        self.join_before = np.maximum.accumulate(index * joins)
        self.join_after = np.minimum.accumulate(np.where(joins, index, len(index))[::-1])[::-1]
        is_move = actions.does == Does.move
        on_packets = is_move & (picked(actions.moves.with_packets, actions.move) > 0)
        kept = np.flatnonzero(~is_move | on_packets)

        # A thread is a lane, with the joins in lane 0; or one move of packets; or a rank's boundaries.
        lanes = len(actions.first) * executor.SEMAPHORES_IN_AN_OP
        own = np.where(on_packets, lanes + index, actions.block * executor.SEMAPHORES_IN_AN_OP + actions.lane)[kept]
        boundaries, period = len(calls) + 1, 2 + max(int(call.wave.max(initial=0)) for call in calls)
        rank = np.concatenate([np.tile(actions.rank[kept], len(calls)), np.tile(np.arange(ranks), boundaries)])
        thread = np.concatenate([np.tile(own, len(calls)), np.full(ranks * boundaries, ABSENT)])
        time = np.concatenate(
            [number * period + 1 + call.wave[kept] for number, call in enumerate(calls)]
            + [np.repeat(np.arange(boundaries) * period, ranks)]
        )
        if not calls[0].finished:
            time[np.concatenate([calls[0].wave[kept] == ABSENT, np.arange(2 * ranks) >= ranks])] = _NEVER
        order = np.lexsort((thread, rank))
        event = np.empty_like(order)
        event[order] = np.arange(len(order))
        self.event = np.full((len(calls), len(actions)), ABSENT)  # by call and action
        self.event[:, kept] = event[: len(kept) * len(calls)].reshape(len(calls), -1)
        self.boundary = event[len(kept) * len(calls) :].reshape(boundaries, ranks)
        self.rank, self._time = rank[order], time[order]
        self.action = np.append(np.tile(kept, len(calls)), np.full(ranks * boundaries, ABSENT))[order]
        self._does, self._counter = picked(actions.does, self.action), picked(actions.counter, self.action)
        begins = changes(self.rank, thread[order])
        self._thread, self._group = np.cumsum(begins) - 1, self.rank[begins]
        self._most_threads_of_a_rank = np.bincount(self._group).max()
        self._stand_in = np.arange(len(order))
        self._stand_in[self.event[:, on_packets]] = self.event[:, self.join_after[on_packets]]

        aside = np.flatnonzero(on_packets | (actions.lane > 0))
        within = Edges(self.join_before[aside], aside) + Edges(aside, self.join_after[aside])
        firm, weak, entered = Edges(), Edges(), Edges()
        self._post_of, self._take_of = np.full((2, len(order)), ABSENT)
        for number, call in enumerate(calls):
            at, block_rank = self.event[number], actions.plan.block_rank
            relaxed = actions.relaxed[call.signals.earlier] | actions.relaxed[call.signals.later]
            strong, loose = (
                within + call.barriers + call.signals.where(~relaxed),
                call.signals.where(relaxed) + call.packets,
            )
            firm += Edges(at[strong.earlier], at[strong.later])
            firm += Edges(self.boundary[number, block_rank], at[actions.first])
            firm += Edges(at[actions.last], self.boundary[number + 1, block_rank])
            weak += Edges(at[loose.earlier], at[loose.later])
            entered += Edges(self.boundary[number, actions.rank[loose.earlier]], at[loose.later])
            self._post_of[at[call.signals.later]] = at[call.signals.earlier]
            self._take_of[at[call.signals.earlier]] = at[call.signals.later]
        waves = grouped(self._time)[: None if calls[0].finished else -1]
        self._of_reads = HappensBefore(thread=self._thread, group=self._group, waves=waves, end_to_start=firm + weak)
        self._of_writes = self._of_reads
        if len(weak.earlier):
            self._of_writes = HappensBefore(
                thread=self._thread, group=self._group, waves=waves, end_to_start=firm + entered
            )

    def runs(self, events: Ints) -> Bools:
        return np.asarray(self._time[events] != _NEVER)

    def _by_counter(self, does: Does) -> tuple[Ints, Ints]:
        """These events, sorted by counter and time; and the keys that they are sorted by."""
        events = np.flatnonzero((self._does == does) & (self._time != _NEVER))
        keys = self._key(self._counter[events], events)
        order = np.argsort(keys)
        return events[order], keys[order]

    def _key(self, counter: Ints, event: Ints) -> Ints:
        return np.asarray(counter << 32 | self._time[event])

    def _neighbours(self, does: Does) -> Edges:
        """Each of these events with the next on its counter."""
        events, _ = self._by_counter(does)
        return Edges(events[:-1], events[1:]).where(~changes(self._counter[events])[1:])

    def rivals(self) -> Edges:
        """Two posts, or two takes, on one counter that can come in either order. Posts that nobody takes do no harm."""
        pairs = self._neighbours(Does.post) + self._neighbours(Does.take)
        pairs = pairs.where(np.isin(self._counter[pairs.later], self._counter[self._does == Does.take]))
        return pairs.where(~self.precedes(pairs.earlier, pairs.later))

    def transfer_ends(self) -> Edges:
        """From each queue event to events by which its transfer is over. Every other such event follows one of them."""
        queues = np.flatnonzero(self._does == Does.queue)
        counter, ends = self._counter[queues], Edges()
        for does in (Does.post, Does.flush):
            fences, keys = self._by_counter(does)
            first, beyond = keys.searchsorted(self._key(counter, queues)), keys.searchsorted(counter + 1 << 32)
            fenced = np.flatnonzero(first < beyond)
            nearest, chain = Edges(queues[fenced], fences[first[fenced]]), self._neighbours(does)
            asked = nearest + chain
            ordered, chained = np.split(self.precedes(asked.earlier, asked.later), [len(fenced)])
            # The nearest fence serves, unless it or a later one runs beside the others.
            serves = ordered & ~np.isin(counter[fenced], self._counter[chain.later[~chained]])
            rest = fenced[~serves]
            within_limit(
                (beyond - first)[rest].sum(), limits.PAIRS, "pairs of a port put and an unordered signal or flush"
            )
            queue, fence = expand(first[rest], (beyond - first)[rest])
            others = Edges(queues[rest[queue]], fences[fence])
            found = nearest.where(serves) + others.where(self.precedes(others.earlier, others.later))
            ends += Edges(found.earlier, self._take_of[found.later]) if does == Does.post else found
        return ends.where(ends.later != ABSENT)

    def precedes(self, first: Ints, second: Ints) -> Bools:
        return self.any_precedes(np.arange(len(first)), first, second, np.zeros(len(first), bool))

    def any_precedes(self, question: Ints, first: Ints, second: Ints, writes: Bools) -> Bools:
        """For each question: whether any of its `first` events is, or precedes, its `second`.

        `second` and `writes`, which says that writes must be published, are given for each question.
        """
        answer = np.zeros(len(second), bool)
        one_order = self._of_writes is self._of_reads
        # Clocks grow with the threads that they track. So a move of packets is first asked about as its next join.
        for events in (self._stand_in[first], first):
            possible = (self._time[events] < self._time[second[question]]) | (events == second[question])
            answer[question[possible & (self._thread[events] == self._thread[second[question]])]] = True
            answer[question[first == second[question]]] = True
            if events is first:
                possible &= self._stand_in[first] != first
            for order, asked in ((self._of_reads, ~writes | one_order), (self._of_writes, writes & (not one_order))):
                rows = np.flatnonzero(possible & (asked & ~answer)[question])
                if self._threads_of(events[rows]) > self._most_threads_of_a_rank:
                    answer[question[rows[self._nearby(order, events[rows], second[question[rows]])]]] = True
                    rows = rows[~answer[question[rows]]]
                entries = self._threads_of(events[rows]) * len(self._thread)
                within_limit(entries, limits.CLOCK_ENTRIES, "clock entries for accesses that no neighbour orders")
                answer[question[rows[order.ordered(events[rows], second[question[rows]])]]] = True
        return answer

    def _threads_of(self, events: Ints) -> int:
        return int(np.count_nonzero(np.bincount(self._thread[events])))

    def _nearby(self, order: HappensBefore, first: Ints, second: Ints) -> Bools:
        """By short paths, which are cheap to find: within a rank, or through the last take on a port put's channel."""
        local = np.flatnonzero(self.rank[first] == self.rank[second])
        far = np.flatnonzero((self.rank[first] != self.rank[second]) & (self._does[second] == Does.queue))
        takes, keys = self._by_counter(Does.take)
        counter = self.actions.awaited[self._counter[second[far]]]
        take = picked(takes, keys.searchsorted(self._key(counter, second[far])) - 1)
        post = picked(self._post_of, take)
        usable = (post != ABSENT) & (picked(self._counter, take) == counter)
        far, take, post = far[usable], take[usable], post[usable]
        earlier, later = (
            np.concatenate([first[local], first[far], take]),
            np.concatenate([second[local], post, second[far]]),
        )
        ordered = order.ordered_locally(earlier, later) | (earlier == later)
        near, to_post, from_take = np.split(ordered, [len(local), len(local) + len(far)])
        answer = np.zeros(len(first), bool)
        answer[local], answer[far] = near, to_post & from_take
        return answer
