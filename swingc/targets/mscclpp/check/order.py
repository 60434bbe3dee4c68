"""Asks which events surely precede which others.

A port transfer is no event. It starts after it is queued, and is over only by a later flush on its
channel, or by the take of a later post.
"""

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand
from swingc.symbolic.order import Edges, HappensBefore
from swingc.targets.mscclpp import limits
from swingc.targets.mscclpp.check.actions import Does
from swingc.targets.mscclpp.check.events import Events
from swingc.targets.mscclpp.check.links import picked
from swingc.targets.mscclpp.check.report import within_limit
from swingc.targets.mscclpp.program import ABSENT


class Order:
    def __init__(self, events: Events) -> None:
        self.events = events
        self._of_reads, self._of_writes = events.orders()
        self._most_threads_of_a_rank = np.bincount(self._of_reads.group).max()

    def _by_counter(self, does: Does) -> tuple[Ints, Ints]:
        """These events, sorted by counter and time; and the keys that they are sorted by."""
        events = np.flatnonzero((self.events.does == does) & self.events.runs)
        keys = self._key(self.events.counter[events], events)
        order = np.argsort(keys)
        return events[order], keys[order]

    def _key(self, counter: Ints, event: Ints) -> Ints:
        return np.asarray(counter << 32 | self.events.time[event])

    def _neighbours(self, does: Does) -> Edges:
        """Each of these events with the next on its counter."""
        events, _ = self._by_counter(does)
        return Edges(events[:-1], events[1:]).where(~changes(self.events.counter[events])[1:])

    def rivals(self) -> Edges:
        """Two posts, or two takes, on one counter that can come in either order. Posts that nobody takes do no harm."""
        pairs = self._neighbours(Does.post) + self._neighbours(Does.take)
        pairs = pairs.where(
            np.isin(self.events.counter[pairs.later], self.events.counter[self.events.does == Does.take])
        )
        return pairs.where(~self.precedes(pairs.earlier, pairs.later))

    def transfer_ends(self) -> Edges:
        """From each queue event to events by which its transfer is over. Every other such event follows one of them."""
        queues = np.flatnonzero(self.events.does == Does.queue)
        counter, ends = self.events.counter[queues], Edges()
        for does in (Does.post, Does.flush):
            fences, keys = self._by_counter(does)
            first, beyond = keys.searchsorted(self._key(counter, queues)), keys.searchsorted(counter + 1 << 32)
            fenced = np.flatnonzero(first < beyond)
            nearest, chain = Edges(queues[fenced], fences[first[fenced]]), self._neighbours(does)
            asked = nearest + chain
            ordered, chained = np.split(self.precedes(asked.earlier, asked.later), [len(fenced)])
            # The nearest fence serves, unless it or a later one runs beside the others.
            serves = ordered & ~np.isin(counter[fenced], self.events.counter[chain.later[~chained]])
            rest = fenced[~serves]
            within_limit(
                (beyond - first)[rest].sum(), limits.PAIRS, "pairs of a port put and an unordered signal or flush"
            )
            queue, fence = expand(first[rest], (beyond - first)[rest])
            others = Edges(queues[rest[queue]], fences[fence])
            found = nearest.where(serves) + others.where(self.precedes(others.earlier, others.later))
            ends += Edges(found.earlier, self.events.partner[found.later]) if does == Does.post else found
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
        for events in (self.events.stand_in[first], first):
            possible = (self.events.time[events] < self.events.time[second[question]]) | (events == second[question])
            answer[question[possible & (self.events.thread[events] == self.events.thread[second[question]])]] = True
            answer[question[first == second[question]]] = True
            if events is first:
                possible &= self.events.stand_in[first] != first
            for order, asked in ((self._of_reads, ~writes | one_order), (self._of_writes, writes & (not one_order))):
                rows = np.flatnonzero(possible & (asked & ~answer)[question])
                if self._threads_of(events[rows]) > self._most_threads_of_a_rank:
                    answer[question[rows[self._nearby(order, events[rows], second[question[rows]])]]] = True
                    rows = rows[~answer[question[rows]]]
                entries = self._threads_of(events[rows]) * len(self.events.thread)
                within_limit(entries, limits.CLOCK_ENTRIES, "clock entries for accesses that no neighbour orders")
                answer[question[rows[order.ordered(events[rows], second[question[rows]])]]] = True
        return answer

    def _threads_of(self, events: Ints) -> int:
        return int(np.count_nonzero(np.bincount(self.events.thread[events])))

    def _nearby(self, order: HappensBefore, first: Ints, second: Ints) -> Bools:
        """By short paths, which are cheap to find: within a rank, or through the last take on a port put's channel."""
        local = np.flatnonzero(self.events.rank[first] == self.events.rank[second])
        far = np.flatnonzero(
            (self.events.rank[first] != self.events.rank[second]) & (self.events.does[second] == Does.queue)
        )
        takes, keys = self._by_counter(Does.take)
        counter = self.events.actions.awaited[self.events.counter[second[far]]]
        take = picked(takes, keys.searchsorted(self._key(counter, second[far])) - 1)
        post = picked(self.events.partner, take)
        usable = (post != ABSENT) & (picked(self.events.counter, take) == counter)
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
