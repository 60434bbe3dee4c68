"""The data that a plan passes between ranks, as messages in steps.

A plan has no steps of its own. A message goes in the first step after all the messages that its
block has waited for. Its chunks are named after the input chunk that they came from.
"""

import numpy as np

from swingc.arrays import Ints, changes, grouped, run_lengths
from swingc.ir.messages import Messages
from swingc.ir.step import Step
from swingc.symbolic.order import Edges
from swingc.targets.mscclpp.check.actions import Actions, Does
from swingc.targets.mscclpp.check.progress import Call
from swingc.targets.mscclpp.check.values import ORIGIN, Values
from swingc.targets.mscclpp.program import ABSENT


def messages_of(actions: Actions) -> list[Messages]:
    """A plan that hangs gives those that it sends until then. The shares of a block group count as one range."""
    plan, moves, call = actions.plan, actions.moves, Call(actions, 0)
    memory, values = moves.memory, Values(call, keep_traffic=True)
    operand, value = np.concatenate([np.zeros((2, 0), np.int64), *map(np.array, values.traffic)], axis=1)
    order = np.argsort(moves.range[operand], kind="stable")
    operand, value = operand[order], value[order]
    row = moves.range[operand]
    firsts = np.flatnonzero(changes(row))
    cell = np.arange(len(row)) - np.repeat(firsts, run_lengths(firsts, len(row)))
    cell += memory.start[row] // memory.width[row]
    leading = cell % memory.cells_a_chunk == 0  # one cell stands for its chunk
    operand, value, row, cell = operand[leading], value[leading], row[leading], cell[leading]

    known, total, collective = value >= 0, value.clip(0) >> 32, plan.declared
    chunk = np.where(known, value & ORIGIN, cell) // memory.cells_a_chunk
    if collective and collective.input_is_a_slice:
        chunk += known * total * (plan.chunks // plan.ranks)
    chunk = chunk.clip(0, plan.chunks - 1)
    terms = known * (values.sums.sizes(total) if collective and collective.reduces else plan.ranks)
    action = actions.of_move[moves.move[operand]]
    stored = moves.is_target[operand]
    stores, fetches = np.zeros((2, len(actions)), np.int64)
    stores[action[stored]], fetches[action[~stored]] = 1, 1
    step = _steps(call, stores, fetches)[action] + stored * fetches[action]
    firsts = np.flatnonzero(changes(row, step, terms, chunk - np.arange(len(chunk))))
    operand, action, count = operand[firsts], action[firsts], run_lengths(firsts, len(chunk))
    ends = actions.rank[action], moves.owner[operand]
    src, dst = np.where(moves.is_target[operand], ends, ends[::-1])
    rows = Step("copy", src, dst, chunk[firsts], count, _parts(call)[actions.block[action]], np.zeros_like(src))
    return [Messages(rows.rows(each), terms[firsts[each]]) for each in grouped(step[firsts])]


def _steps(call: Call, stores: Ints, fetches: Ints) -> Ints:
    """For each action, its first step. It takes one if it fetches from a peer, and one if it then stores in a peer.

    Each action passes on two numbers: `now`, that step; and `then`, the step after all that its block
    has sent or fetched so far, which becomes `now` on a rank that hears from it.
    """
    actions, length = call.actions, stores + fetches
    edges = call.signals + call.barriers + call.packets
    edges = edges.where(call.wave[edges.later] != ABSENT)
    inward = {int(call.wave[edges.later[each[0]]]): each for each in grouped(call.wave[edges.later])}
    now, then, fetched = np.zeros((3, len(actions)), np.int64)
    running = np.flatnonzero(call.wave != ABSENT)
    for wave, rows in enumerate(grouped(call.wave[running])):
        at = running[rows]
        before = at - (at != actions.first[actions.block[at]])
        now[at] = np.maximum(now[before], fetched[before] * (actions.does[at] == Does.join))
        then[at] = then[before]
        if wave in inward:
            earlier, later = edges.earlier[inward[wave]], edges.later[inward[wave]]
            local = actions.rank[earlier] == actions.rank[later]
            np.maximum.at(now, later, np.where(local, now[earlier], then[earlier]))
            np.maximum.at(then, later, then[earlier])
        then[at] = np.maximum(then[at], now[at] + length[at])
        fetched[at] = np.maximum(fetched[before], (now[at] + length[at]) * fetches[at])
    return np.asarray(now)


def _parts(call: Call) -> Ints:
    """For each block, its number within its rank; but blocks that hand on by a semaphore share one."""
    actions = call.actions
    handovers = call.signals.where(actions.counter[call.signals.later] >= actions.first_semaphore)
    linked, lowest = (
        Edges(actions.block[handovers.earlier], actions.block[handovers.later]),
        np.arange(len(actions.first)),
    )
    np.minimum.at(lowest, linked.later, linked.earlier)
    while (lowest != lowest[lowest]).any():
        lowest = lowest[lowest]
    number = np.cumsum(lowest == np.arange(len(lowest)))
    return np.asarray(number[lowest] - number[actions.plan.block_rank.searchsorted(actions.plan.block_rank)])
