"""Chooses where in scratch each chunk lives at each step.

Chunk c starts at address c, its home. A put only queues a transfer, so the address that it reads is
lent, and the rank never writes there again: the chunk's next value lives elsewhere. An arrival lands in
a slot that nothing else uses, unless it is sure that the receiver has finished with the home:

- the receiver has never held the chunk; or
- it has sent the chunk exactly once, in an earlier step, and not touched it since; and what arrives comes
  from the rank that it was sent to, which has waited for that transfer.
"""

from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from swingc.arrays import Bools, Ints, changes, distinct, expand, offsets, places_in_runs, run_lengths, spans
from swingc.ir.collective import holds
from swingc.ir.schedule import Schedule, collective_of, owners
from swingc.ir.step import Step
from swingc.targets.mscclpp.executor import RANGES_IN_AN_OP


@dataclass(frozen=True)
class Transfers:
    """Ranges that go from `source` in the scratch of rank `src` to `target` in that of `dst`."""

    step: Ints
    src: Ints
    dst: Ints
    chunk: Ints  # the first
    source: Ints
    target: Ints
    count: Ints


@dataclass(frozen=True)
class Additions:
    """One row for each op. A sum of more terms than an op takes is a chain of links."""

    step: Ints
    link: Ints
    rank: Ints
    chunk: Ints
    target: Ints
    count: Ints
    terms: Ints  # how many entries of `term_address` it adds, left to right
    term_address: Ints  # those of all rows, end to end


Table = TypeVar("Table", Transfers, Additions)


def joined(kind: type[Table], parts: list[Table]) -> Table:
    none: list[Any] = [np.zeros(0, np.int64)]
    return kind(*(np.concatenate(none + [getattr(part, each.name) for part in parts]) for each in fields(kind)))


def range_starts(begins: Bools, *addresses: Ints) -> Ints:
    """Where a range must begin: at `begins`, and wherever an address does not follow the one before."""
    for address in addresses:
        begins[1:] |= address[1:] != address[:-1] + 1
    return np.flatnonzero(begins)


class Scratch:
    """Tables over cell = rank * chunks + chunk."""

    def __init__(self, schedule: Schedule) -> None:
        collective, self._ranks, self._chunks = collective_of(schedule), schedule.ranks, schedule.chunks
        self.held_at_start = holds(collective.starts_on, np.arange(self._ranks)[:, None], owners(schedule), 0).ravel()
        self.address = np.tile(np.arange(self._chunks), self._ranks)
        self.changed = np.zeros(len(self.address), bool)
        self.used = np.full(self._ranks, self._chunks)  # on each rank
        self._lent = np.zeros(len(self.address), bool)
        self._sends = np.zeros(len(self.address), np.int32)
        self._borrower = np.full(len(self.address), -1, np.int32)  # whom an earlier step sent it to
        self.transfers: list[Transfers] = []
        self.additions: list[Additions] = []

    def place(self, number: int, step: Step) -> None:
        step = step.rows(np.lexsort((step.start, step.dst)))
        row, chunk = expand(step.start, step.count)
        dst = step.dst[row]
        sent, arrives = (step.src * self._chunks)[row] + chunk, dst * self._chunks + chunk
        source = self.address[sent]
        self._lent[sent] = True
        np.add.at(self._sends, sent, np.int32(1))
        at_home = self._home_is_free(arrives, chunk, step.src[row]) if step.op == "copy" else np.zeros(len(row), bool)
        self._borrower[sent] = dst
        target = chunk.copy()
        target[~at_home] = self._slots(dst[~at_home])
        firsts = range_starts(changes(row), source, target)
        steps, count = np.full(len(firsts), number), run_lengths(firsts, len(row))
        self.transfers.append(
            Transfers(steps, step.src[row[firsts]], dst[firsts], chunk[firsts], source[firsts], target[firsts], count)
        )
        self.changed[arrives] = True
        if step.op == "copy":
            self.address[arrives], self._lent[arrives] = target, False
        else:
            own_ranges = arrives[range_starts(changes(row, self._lent[arrives]), self.address[arrives])]
            self._add(number, step, target[offsets(step.count)], own_ranges)

    def _home_is_free(self, cell: Ints, chunk: Ints, sender: Ints) -> Bools:
        never_held = ~self.held_at_start[cell] & ~self.changed[cell]
        handed_on = (self._sends[cell] == 1) & self._lent[cell] & (self.address[cell] == chunk)
        return np.asarray(never_held | handed_on & (self._borrower[cell] == sender))

    def _slots(self, rank: Ints) -> Ints:
        """A fresh address for each entry. Equal ranks are adjacent."""
        slots = self.used[rank] + places_in_runs(changes(rank))
        self.used += np.bincount(rank, minlength=self._ranks)
        return np.asarray(slots)

    def _add(self, number: int, step: Step, slot: Ints, own_ranges: Ints) -> None:
        """Cuts the receivers' cells into ranges whose every term is adjacent, and sums each by turn."""
        low = step.dst * self._chunks + step.start
        cuts = distinct(np.concatenate([low, low + step.count, own_ranges]))
        row, piece = expand(cuts.searchsorted(low), cuts.searchsorted(low + step.count) - cuts.searchsorted(low))
        order = np.lexsort((step.turn[row], piece))
        row, piece = row[order], piece[order]
        arrival = slot[row] + cuts[piece] - low[row]
        firsts = np.flatnonzero(changes(piece))
        cell, count = cuts[piece[firsts]], np.diff(cuts)[piece[firsts]]
        own, running = self.address[cell], arrival[firsts]  # a chain keeps its sum in the first arrival's slot
        result = np.where(self._lent[cell], running, own)
        before_own = np.add.reduceat((step.turn[row] < 0).astype(np.int64), firsts)
        address = np.insert(arrival, firsts + before_own, own)
        terms = run_lengths(firsts, len(piece)) + 1

        # The first link takes RANGES_IN_AN_OP terms. Each later one takes the running sum and one fewer.
        fresh = RANGES_IN_AN_OP - 1
        links = -(-(terms - 1) // fresh)
        total, link = expand(np.zeros_like(links), links)
        later = link > 0
        address = np.insert(address, (offsets(terms)[total] + 1 + link * fresh)[later], running[total[later]])
        taken = 1 + np.minimum(fresh, terms[total] - 1 - link * fresh)
        target = np.where(link == links[total] - 1, result[total], running[total])
        rank, chunk = np.divmod(cell[total], self._chunks)
        self.additions.append(
            Additions(np.full(len(link), number), link, rank, chunk, target, count[total], taken, address)
        )
        moved = result != own
        cells = spans(cell[moved], count[moved])
        self.address[cells], self._lent[cells] = spans(result[moved], count[moved]), False
