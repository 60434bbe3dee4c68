"""Finds accesses to one cell, of which one writes, that nothing orders.

The caller counts as writing all of its input and output at every boundary between calls.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, distinct, expand
from swingc.findings import Finding
from swingc.symbolic.conflicts import Accesses, conflicts
from swingc.symbolic.order import Edges
from swingc.targets.mscclpp import limits
from swingc.targets.mscclpp.check.links import picked
from swingc.targets.mscclpp.check.order import Order
from swingc.targets.mscclpp.check.report import about, within_limit
from swingc.targets.mscclpp.program import ABSENT, Buffer

_FIRST_BATCH = 64  # writes. A faulty plan usually shows it here, so the pairs of the rest are never made


def _partners(keys: Ints, key: Ints) -> tuple[Ints, Ints]:
    """Every pair of an index into `key` and an index into `keys` with equal values."""
    order = np.argsort(keys, kind="stable")
    low = keys[order].searchsorted(key)
    which, at = expand(low, keys[order].searchsorted(key, "right") - low)
    return which, order[at]


@dataclass(frozen=True)
class _Uses:
    """Accesses to a half of an owner's scratch, on one side of a boundary between calls."""

    access: Ints
    owner: Ints
    boundary: Ints
    half: Ints

    @property
    def key(self) -> Ints:
        return np.asarray((self.owner * 2 + self.boundary - 1) * 2 + self.half)

    def where(self, which: Ints | Bools | slice) -> Self:
        return type(self)(self.access[which], self.owner[which], self.boundary[which], self.half[which])


class Races:
    """Accesses are numbered call by call, as the operands are; and then the caller's, boundary by boundary."""

    def __init__(self, order: Order) -> None:
        self._order, self._events = order, order.events
        events, actions = order.events, order.events.actions
        self._moves = moves = actions.moves
        self._plan, calls, operands = moves.plan, len(events.calls), len(moves.move)
        self._callers = calls * operands
        action = actions.of_move[moves.move]
        is_event = events.of_action[0, action] != ABSENT
        boundaries = np.repeat(events.boundary, 2, axis=0).ravel()  # one for the input and one for the output
        self._begins = np.append(
            events.of_action[:, np.where(is_event, action, events.join_before[action])], boundaries
        )
        self._writes = np.append(np.tile(moves.is_target, calls), np.ones(len(boundaries), bool))

        # From each access to events by which it is over.
        queued, access = np.tile(moves.queued[moves.move], calls), np.arange(len(self._begins))
        over = np.append(events.of_action[:, np.where(is_event, action, events.join_after[action])], boundaries)
        ends = Edges(access, over).where(np.append(~queued, np.ones(len(boundaries), bool)))
        transfers, fences = np.flatnonzero(queued), order.transfer_ends()
        which, fence = _partners(fences.earlier, self._begins[transfers])
        ends += Edges(transfers[which], fences.later[fence])
        for number, call in enumerate(events.calls):
            written, reader = call.packet_operands.earlier, events.of_action[number, call.packets.later]
            ends += Edges(number * operands + written, reader)
            source = Edges(number * operands + moves.first[moves.move[written]], reader)
            ends += source.where(moves.queued[moves.move[written]])
        self._ends = ends.later[np.argsort(ends.earlier, kind="stable")]
        self._first_end = np.append(0, np.cumsum(np.bincount(ends.earlier, minlength=len(access))))

    def _ordered(self, earlier: Ints, event: Ints) -> Bools:
        question, end = expand(self._first_end[earlier], np.diff(self._first_end)[earlier])
        return self._order.any_precedes(question, self._ends[end], event, self._writes[earlier])

    def _accesses(self) -> tuple[Ints, Accesses]:
        """In an order in which they can happen, with the number of each."""
        moves, events, ranks = self._moves, self._events, self._plan.ranks
        calls, action = events.calls, events.actions.of_move[moves.move]
        # Two ranges that begin at one cell give each byte to the same thread of a block, if they have one form.
        form = (events.actions.block[action] * 2 + moves.with_packets[moves.move]) * 2 + moves.packets
        threads, times = [], []
        for number, call in enumerate(calls):
            start = moves.addresses.of_range[moves.range] + call.half * moves.memory.shift[moves.range]
            alone = -2 - number * len(action) - np.arange(len(action))
            threads.append(np.where(moves.queued[moves.move], alone, form * limits.CELLS + start))
            times.append(number << 32 | 1 + 2 * call.wave[action] + moves.is_target)
        boundaries = len(calls) + 1
        thread = np.concatenate([*threads, np.full(2 * ranks * boundaries, ABSENT)])
        time = np.concatenate([*times, np.repeat(np.arange(boundaries) << 32, 2 * ranks)])
        start = np.concatenate(
            [
                *(moves.address(call.half) for call in calls),
                np.tile(moves.addresses.base[: Buffer.s].ravel(), boundaries),
            ]
        )
        count = np.append(
            np.tile(moves.extent, len(calls)), np.tile(moves.memory.sizes[: Buffer.s].ravel(), boundaries)
        )
        runs = np.append([call.wave[action] != ABSENT for call in calls], events.runs[self._begins[self._callers :]])
        cuts = distinct(np.concatenate([start, start + count]))
        pieces = (cuts.searchsorted(start + count) - cuts.searchsorted(start)).sum()
        within_limit(pieces, limits.PIECES, "pieces of ranges, where ranges are cut at each other's ends")
        access = np.flatnonzero(runs)[np.argsort(time[runs], kind="stable")]
        return access, Accesses(thread[access], start[access], count[access], self._writes[access])

    def at_one_size(self) -> Iterator[Finding]:
        access, accesses = self._accesses()
        found = conflicts(accesses)
        earlier, later = access[found.earlier], access[found.later]
        racing = np.flatnonzero(~self._ordered(earlier, self._begins[later]))
        if len(racing):
            at = racing[found.later[racing].argmin()]
            first, second = int(earlier[at]), int(later[at])
            packets = second < self._callers and self._moves.packets[second % len(self._moves.move)]
            chunk, cell = self._moves.addresses.locate(found.address[at], packets)
            if first >= self._callers:
                awaited = f"that rank has entered call {self._boundary(first) + 1}"
            else:
                awaited = self._text(first, "it") + self._hint(first, second)
            message = f"{self._text(second, cell)}, and nothing makes it wait until {awaited}"
            yield self._finding(first, second, message, len(racing) - 1, chunk)

    def if_the_size_changes(self) -> Iterator[Finding]:
        """Every chunk then moves, so a write to a half of scratch must follow all that earlier calls did there."""
        earlier, later = self._uses_of_scratch()
        # Most accesses are over when their owner's call ends, and most writes come after that.
        asked = np.append(earlier.access, self._callers + 2 * self._plan.ranks * later.boundary + later.owner)
        events = np.append(self._events.boundary[earlier.boundary, earlier.owner], self._begins[later.access])
        settled, admitted = np.split(self._ordered(asked, events), [len(earlier.access)])
        race = self._among(earlier, later.where(~admitted)) or self._among(
            earlier.where(~settled), later.where(admitted)
        )
        if race:
            first, second = race
            scratch = f"the scratch of rank {self._moves.owner[second % len(self._moves.move)]}"
            message = (
                f"if the size changes between calls, {self._text(second, scratch)}, "
                f"and nothing makes it wait until {self._text(first, 'there')}"
            )
            yield self._finding(first, second, message)

    def _uses_of_scratch(self) -> tuple[_Uses, _Uses]:
        """The accesses of the call before a boundary; and the writes of later calls, up to the next on that half."""
        moves, memory = self._moves, self._moves.memory
        operand = np.flatnonzero((memory.buffer[moves.range] == Buffer.s) & (moves.extent > 0))
        owner, writes = moves.owner[operand], moves.is_target[operand]

        def uses(call: int, boundary: int) -> Ints:
            offset = moves.address(self._events.calls[call].half)[operand] - moves.addresses.base[Buffer.s, owner]
            access, half = call * len(moves.move) + operand, offset // memory.half_size[owner]
            return np.array(np.broadcast_arrays(access, owner, boundary, half))

        boundaries = range(1, memory.halves + 1)
        earlier = _Uses(*np.hstack([uses(each - 1, each) for each in boundaries]))
        later = _Uses(
            *np.hstack([uses(each + lag, each)[:, writes] for each in boundaries for lag in range(memory.halves)])
        )
        return earlier, later.where(np.isin(later.key, earlier.key))

    def _among(self, earlier: _Uses, later: _Uses) -> tuple[int, int] | None:
        """An unordered pair with equal keys, if there is one."""
        # Many writes share the boundary by which their rank entered the call, so ask about that first.
        call = later.access // len(self._moves.move)
        entry = self._events.boundary[call, self._events.rank[self._begins[later.access]]]
        _, some, alike = np.unique(entry << 32 | later.key, return_index=True, return_inverse=True)
        later = later.where(np.isin(alike, self._unordered(earlier, entry[some], later.key[some])[1]))
        later = later.where(np.unique(self._begins[later.access] << 32 | later.key, return_index=True)[1])
        for batch in (later.where(slice(_FIRST_BATCH)), later.where(slice(_FIRST_BATCH, None))):
            first, second = self._unordered(earlier, self._begins[batch.access], batch.key)
            if len(first):
                return int(earlier.access[first[0]]), int(batch.access[second[0]])
        return None

    def _unordered(self, earlier: _Uses, event: Ints, key: Ints) -> tuple[Ints, Ints]:
        """Indices of the accesses and events that have equal keys and are not in that order."""
        pairs = np.bincount(earlier.key, minlength=key.max(initial=0) + 1)[key].sum()
        within_limit(pairs, limits.PAIRS, "pairs of accesses to scratch that no handshake orders")
        second, first = _partners(earlier.key, key)
        unordered = ~self._ordered(earlier.access[first], event[second])
        return first[unordered], second[unordered]

    def _op(self, access: int) -> int:
        moves = self._moves
        return int(moves.op[moves.move[access % len(moves.move)]]) if access < self._callers else ABSENT

    def _boundary(self, access: int) -> int:
        return (access - self._callers) // (2 * self._plan.ranks)

    def _text(self, access: int, cell: str) -> str:
        if access >= self._callers:
            return f"the caller uses {cell} after call {self._boundary(access)}"
        verb = "writes" if self._writes[access] else "reads"
        return f"{self._plan.describe(self._op(access))} {verb} {cell} in call {access // len(self._moves.move) + 1}"

    def _hint(self, first: int, second: int) -> str:
        moves, block = self._moves, picked(self._plan.ops.block, np.array([self._op(first), self._op(second)]))
        operand = first % len(moves.move)
        if moves.queued[moves.move[operand]] and not moves.is_target[operand]:
            return ". A port put only queues the transfer, and a flush needs a dst_buff entry for each channel"
        return ". Only a nop orders two ops of a block" * bool(block[0] == block[1])

    def _finding(self, first: int, second: int, message: str, repeats: int = 0, chunk: int | None = None) -> Finding:
        ops = [op for op in map(self._op, (second, first)) if op != ABSENT]
        return about(self._plan, "race", ops, message, repeats, chunk)
