"""Runs one call, to see whether it ends and which post each take meets.

A block runs its actions in order here. Its lanes are threads of one warp, so a plan may not count on
one of them passing another that waits.
"""

from collections.abc import Iterator

import numpy as np

from swingc.arrays import Ints, changes, offsets, run_lengths, spans
from swingc.findings import Finding
from swingc.symbolic.order import Edges
from swingc.targets.mscclpp import executor, limits
from swingc.targets.mscclpp.check.actions import Actions, Does
from swingc.targets.mscclpp.check.links import nth_of_its_key, nth_row
from swingc.targets.mscclpp.check.report import about, in_ops, within_limit
from swingc.targets.mscclpp.program import ABSENT


class Call:
    """`wave` is when each action runs, after all that it waits for; ABSENT if it never does."""

    def __init__(self, actions: Actions, half: int) -> None:
        self.actions, self.half = actions, half
        self._never = np.zeros(len(actions), bool)
        self.barriers = self._barriers()
        self.packet_operands = self._packets()  # from the target that writes them to a source that awaits them
        move_of = actions.of_move[actions.moves.move]
        self.packets = Edges(move_of[self.packet_operands.earlier], move_of[self.packet_operands.later])
        self.wave = np.full(len(actions), ABSENT)
        self._ticket = np.full(len(actions), ABSENT)  # of a take: how many were before it on its counter
        self._stuck = self._run(self.barriers + self.packets)
        self.finished = not len(self._stuck)
        posts, takes = (each[self.wave[each] != ABSENT] for each in map(actions.that, (Does.post, Does.take)))
        posts = posts[np.argsort(self.wave[posts], kind="stable")]
        counter = actions.counter[takes]
        met = nth_row(actions.counter[posts], counter, self._ticket[takes] - actions.initial[counter])
        self.signals = Edges(posts[met[met != ABSENT]], takes[met != ABSENT])

    def _barriers(self) -> Edges:
        """All arrivals lead to the leave of the lowest block, and that to the other leaves."""
        actions, ops = self.actions, self.actions.plan.ops
        leave = actions.that(Does.leave)
        number = ops.barrier_id[actions.op[leave]]
        nth = nth_of_its_key(actions.block[leave] * executor.BARRIERS + number)
        gate = (actions.rank[leave] * executor.BARRIERS + number) << 32 | nth
        order = np.argsort(gate, kind="stable")
        leave, firsts = leave[order], np.flatnonzero(changes(gate[order]))
        arrivals = run_lengths(firsts, len(leave))
        self._never[leave] = np.repeat(arrivals, arrivals) != ops.num_threadblocks[actions.op[leave]]
        lowest = np.repeat(leave[firsts], arrivals)
        return Edges(leave - 1, lowest) + Edges(lowest, leave).where(lowest != leave)

    def _packets(self) -> Edges:
        moves = self.actions.moves
        address, packets = moves.address(self.half), moves.packets & (moves.count[moves.move] > 0)
        self._written = np.flatnonzero(packets & moves.is_target)
        awaited = np.flatnonzero(packets & ~moves.is_target & ~moves.queued[moves.move])
        writer = nth_row(address[self._written], address[awaited], np.zeros_like(awaited))
        self._unwritten = awaited[writer == ABSENT]
        self._never[self.actions.of_move[moves.move[self._unwritten]]] = True
        return Edges(self._written[writer[writer != ABSENT]], awaited[writer != ABSENT])

    def _run(self, edges: Edges) -> Ints:
        """Returns the action at which each block that does not end is stuck."""
        actions, counter = self.actions, self.actions.counter
        pending = np.bincount(edges.later, minlength=len(actions)) + self._never
        fan_out = np.bincount(edges.earlier, minlength=len(actions))
        first, successors = offsets(fan_out), edges.later[np.argsort(edges.earlier)]
        raised, tickets = actions.initial.copy(), np.zeros_like(actions.initial)
        at, last, wave, polls = actions.first.copy(), actions.last, 0, 0
        while True:
            is_take = actions.does[at] == Does.take
            takes = at[is_take]
            if len(new := takes[self._ticket[takes] == ABSENT]):
                self._ticket[new] = tickets[counter[new]] + nth_of_its_key(counter[new])
                np.add.at(tickets, counter[new], 1)
            ready = pending[at] == 0
            ready[is_take] = self._ticket[takes] < raised[counter[takes]]
            if not len(going := at[ready]):
                return at
            self.wave[going] = wave
            np.add.at(raised, counter[going[actions.does[going] == Does.post]], 1)
            if len(successors):
                np.subtract.at(pending, successors[spans(first[going], fan_out[going])], 1)
            at += ready
            at, last, wave, polls = at[at <= last], last[at <= last], wave + 1, polls + len(at)
            within_limit(wave, limits.WAVES, "actions in a row")
            within_limit(polls, limits.POLLS, "waiting blocks, summed over its actions in a row")

    def packets_written_twice(self) -> Iterator[Finding]:
        moves, plan = self.actions.moves, self.actions.plan
        address, op = moves.address(self.half)[self._written], moves.op[moves.move[self._written]]
        again = nth_of_its_key(address) > 0

        def why(at: int) -> str:
            first, cell = op[(address == address[at]).argmax()], moves.addresses.locate(address[at], packets=True)[1]
            return f"writes packets to {cell}, as does {plan.describe(first)}, and a reader cannot tell them apart"

        return in_ops(plan, "race", again, why, op)

    @property
    def awaits_plain_writes(self) -> bool:
        """Whether a plain move writes where packets are awaited in vain. It might carry whole packets."""
        moves = self.actions.moves
        address, plain = moves.address(self.half), moves.is_target & ~moves.packets
        low, high, cell = np.sort(address[plain]), np.sort((address + moves.extent)[plain]), address[self._unwritten]
        covered = low.searchsorted(cell, "right") > high.searchsorted(cell, "right")
        return bool(len(cell) and covered.all())

    def deadlock(self) -> Iterator[Finding]:
        if self.finished:
            return
        actions, plan, stuck = self.actions, self.actions.plan, self._stuck
        raised = actions.initial + np.bincount(actions.counter[actions.that(Does.post)], minlength=len(actions.initial))
        takes = stuck[actions.does[stuck] == Does.take]
        starved = takes[self._ticket[takes] >= raised[actions.counter[takes]]]
        cause = int(np.concatenate([stuck[self._never[stuck]], starved, stuck])[0])
        hopeless = self._never[cause] or cause in starved
        if actions.does[cause] == Does.take:
            why = f"on {actions.counter_text(cause)}" + ", which is raised too few times" * bool(hopeless)
        elif actions.does[cause] == Does.leave:
            why = "at a barrier" + " that the wrong number of blocks reach" * bool(hopeless)
        else:
            why = "for packets" + " that nothing writes" * bool(hopeless)
        circle = [cause] if hopeless else self._circle(cause)
        ops = [int(actions.op[each]) for each in circle]
        if hopeless:
            message = f"{plan.describe(ops[0])} waits for ever {why}"
        else:
            names = [plan.describe(op) for op in ops[:4]] + [f"{len(ops) - 4} more"] * (len(ops) > 4)
            message = f"{', which waits for '.join(names)}, which waits for a later op of the first one's block"
        yield about(plan, "deadlock", ops[:16], message, len(stuck) - len(ops))

    def _circle(self, start: int) -> list[int]:
        """Stuck actions of which each waits for something later in the block of the next."""
        actions, edges = self.actions, self.barriers + self.packets
        edges = edges.where(self.wave[edges.earlier] == ABSENT)
        blocker, poster = np.arange(len(actions)), np.zeros(len(actions.initial), np.int64)
        blocker[edges.later] = edges.earlier
        posts, takes = actions.that(Does.post), actions.that(Does.take)
        posts = posts[self.wave[posts] == ABSENT]
        poster[actions.counter[posts]] = posts
        blocker[takes] = poster[actions.counter[takes]]
        stuck_at = dict(zip(actions.block[self._stuck].tolist(), self._stuck.tolist(), strict=True))
        seen: dict[int, int] = {}
        while start not in seen:
            seen[start] = len(seen)
            start = stuck_at.get(int(actions.block[blocker[start]]), start)
        return list(seen)[seen[start] :]


def drifts(actions: Actions) -> Iterator[Finding]:
    """Counts carry over between calls, so a counter that is waited for must be raised equally often."""
    takes = actions.that(Does.take)
    counter = actions.counter[takes]
    posts = np.bincount(actions.counter[actions.that(Does.post)], minlength=len(actions.initial))[counter]
    taken, is_first = np.bincount(counter)[counter], nth_of_its_key(counter) == 0

    def counts(at: int) -> str:
        return (
            f"waits on {actions.counter_text(takes[at])}, which a call raises {posts[at]} times and lowers {taken[at]}"
        )

    plan, op = actions.plan, actions.op[takes]
    yield from in_ops(plan, "race", is_first & (posts > taken), lambda at: f"{counts(at)}: later calls do not wait", op)
    yield from in_ops(plan, "deadlock", is_first & (posts < taken), lambda at: f"{counts(at)}: a later call hangs", op)
