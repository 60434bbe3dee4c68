"""The data that ops move. A move adds up its sources, and stores the sum in each of its targets.

An op that pairs its ranges has a move for each pair. A packet tells its reader only about its own
cell, so an op with packets has a move for each cell.
"""

import numpy as np

from swingc.arrays import Bools, Ints, changes, expand, run_lengths
from swingc.targets.mscclpp import limits
from swingc.targets.mscclpp.check.memory import Addresses, Memory
from swingc.targets.mscclpp.check.report import within_limit
from swingc.targets.mscclpp.program import Name


class Moves:
    """Operands are sorted by move, with its sources first, in the order in which it adds them."""

    def __init__(self, memory: Memory) -> None:
        plan, forms = memory.plan, memory.forms
        self.plan, self.memory, self.addresses = plan, memory, Addresses(memory)
        ranges, op = plan.ranges, plan.ranges.op
        within_limit(memory.count.sum(dtype=float), limits.CELLS_MOVED, "cells read and written")
        # On a port, rppkt first only awaits its source, as move -1, and then sends it to each destination.
        relays = (forms.queues & (plan.ops.name == Name.rppkt))[op]
        relayed = relays & ~ranges.is_destination
        pair = np.where(relayed, -1, forms.place * (forms.paired[op] | relays))
        row, pair = expand(pair, forms.moves_data[op] * (1 + relayed * forms.range_counts[op, 1]))

        with_packets = (np.bincount(op, forms.packets, len(plan.ops.name)) > 0)[op[row]]
        pieces = np.where(with_packets, memory.count[row].clip(1), 1)
        within_limit(pieces.sum(), limits.OPERANDS, "ranges, with one for each cell of packets")
        whole, piece = expand(np.zeros_like(pieces), pieces)
        row, pair, with_packets = row[whole], pair[whole], with_packets[whole]
        # The kernel adds packets first, and the plain source last.
        order = np.lexsort((~forms.packets[row], ranges.is_destination[row], piece, pair, op[row]))
        row, pair, piece, with_packets = row[order], pair[order], piece[order], with_packets[order]
        begins = changes(op[row], pair, piece)

        # For each operand
        self.range: Ints = row
        self.move = np.cumsum(begins) - 1
        self.is_target: Bools = ranges.is_destination[row]
        self.packets: Bools = forms.packets[row]
        self.owner: Ints = memory.owner[row]
        self._address = self.addresses.of_range[row] + piece * memory.width[row]
        # For each move
        self.first = np.flatnonzero(begins)
        self.operands = run_lengths(self.first, len(row))
        self.sources = np.bincount(self.move[~self.is_target], minlength=len(self.first))
        self.op: Ints = op[row[self.first]]
        self.with_packets: Bools = with_packets[self.first]
        self.count = memory.count[row[self.first]]
        self.count[self.with_packets] = self.count[self.with_packets].clip(max=1)
        self.queued: Bools = forms.queues[self.op] & (pair[self.first] >= 0)  # for the proxy to carry out
        self.lane = pair[self.first] * self.queued

    def address(self, half: int) -> Ints:
        """Each operand's first cell, in a call that uses this half of double scratch."""
        return np.asarray(self._address + half * self.memory.shift[self.range])

    @property
    def extent(self) -> Ints:
        """How many cells each operand covers."""
        return np.asarray(self.count[self.move] * (1 + self.packets))
