"""Happens-before: which events of a concurrent program surely end before which others start.

An event takes time, so it has a start and an end. A thread runs its events one after another, and
edges order the events of different threads. Nothing else is ordered.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from swingc.arrays import Bools, Ints, changes, distinct, grouped, offsets, places_in_runs, spans
from swingc.progress import track
from swingc.symbolic.paths import search_back

_CLOCK_BYTES = 1 << 26
_ENTRIES_AN_EDGE = 64  # a search follows one edge in about the time that clocks update this many entries


def _no_events() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True)
class Edges:
    earlier: Ints = field(default_factory=_no_events)
    later: Ints = field(default_factory=_no_events)

    def where(self, which: Bools) -> Self:
        return type(self)(self.earlier[which], self.later[which])

    def __add__(self, other: Self) -> Self:
        return type(self)(np.concatenate([self.earlier, other.earlier]), np.concatenate([self.later, other.later]))


def waves_of(thread: Ints, edges: Edges) -> list[Ints]:
    """The events that can run, each in the first wave after all that it follows. Any that is left out hangs."""
    following = np.flatnonzero(~changes(thread))
    edges += Edges(following - 1, following)
    pending = np.bincount(edges.later, minlength=len(thread))
    successors = edges.later[np.argsort(edges.earlier)]
    fan_out = np.bincount(edges.earlier, minlength=len(thread))
    first = offsets(fan_out)
    waves, wave = [], np.flatnonzero(pending == 0)
    while len(wave):
        waves.append(wave)
        released = successors[spans(first[wave], fan_out[wave])]
        np.subtract.at(pending, released, 1)
        wave = distinct(released[pending[released] == 0])
    return waves


@dataclass(frozen=True, kw_only=True)
class HappensBefore:
    """Events are numbered thread by thread, in running order, and threads group by group.

    `waves` holds the events that run, each in a later wave than all that it follows by thread or edge.
    """

    thread: Ints  # of each event
    group: Ints  # of each thread: threads that share memory, such as one rank's
    waves: list[Ints]
    end_to_start: Edges = Edges()
    start_to_start: Edges = Edges()
    end_to_end: Edges = Edges()

    def ordered_locally(self, first: Ints, second: Ints) -> Bools:
        """Whether each `first` ends before its `second` starts, by the edges inside their group alone.

        All groups share the entries of one short clock, so ask this first, and `ordered` about the rest.
        """
        group = self.group[self.thread]
        kinds = [edges.where(group[edges.earlier] == group[edges.later]) for edges in self._kinds]
        ordered = self._by_clocks(first, second, places_in_runs(changes(self.group)), kinds)
        return np.asarray(ordered & (group[first] == group[second]))

    def ordered(self, first: Ints, second: Ints) -> Bools:
        """The same, by all edges.

        Clocks cost the events times the threads that `first` names. Most pairs are joined by a short
        path, so a search gets about that much time first, and the clocks decide what it leaves open.
        """
        if not len(first):
            return np.zeros(0, bool)
        budget = len(self.thread) * len(distinct(self.thread[first])) // _ENTRIES_AN_EDGE
        ordered, still_open = self._by_search(first, second, budget)
        first, second = first[still_open], second[still_open]
        entry, named = np.full(len(self.group), -1), distinct(self.thread[first])
        entry[named] = np.arange(len(named))
        ordered[still_open] = self._by_clocks(first, second, entry, self._kinds)
        return ordered

    def _by_search(self, first: Ints, second: Ints, budget: int) -> tuple[Bools, Bools]:
        """Node 2e is the start of event e, and node 2e + 1 its end. Events that never run lead nowhere."""
        wave = np.full(len(self.thread), -1)
        for number, events in enumerate(self.waves):
            wave[events] = number
        starts = 2 * np.arange(len(wave))
        following = starts[self._position > 0]
        arcs = Edges(starts, starts + 1) + Edges(following - 1, following)
        for edges, (tail, head) in zip(self._kinds, [(1, 0), (0, 0), (1, 1)], strict=True):
            arcs += Edges(2 * edges.earlier + tail, 2 * edges.later + head)
        arcs = arcs.where(wave[arcs.later // 2] >= 0)
        return search_back(arcs.earlier, arcs.later, np.repeat(wave, 2), 2 * first + 1, 2 * second, budget)

    @property
    def _kinds(self) -> list[Edges]:
        return [self.end_to_start, self.start_to_start, self.end_to_end]

    @cached_property
    def _position(self) -> Ints:
        return places_in_runs(changes(self.thread))

    def _by_clocks(self, first: Ints, second: Ints, entry: Ints, kinds: list[Edges]) -> Bools:
        """`entry` gives each thread that matters its place in the clocks."""
        ordered = np.zeros(len(first), bool)
        if not len(first):
            return ordered
        clocks = _Clocks(self.waves, self._position, kinds)
        entry = entry[self.thread]
        wanted = entry[first]
        batches = grouped(wanted // max(1, _CLOCK_BYTES // clocks.bytes_an_entry))
        for pairs in track(batches, "looking for races", len(batches)):
            low = int(wanted[pairs].min())
            at_start = clocks.run(entry - low, int(wanted[pairs].max()) - low + 1)
            ordered[pairs] = at_start[clocks.row[second[pairs]], wanted[pairs] - low] > self._position[first[pairs]]
        return ordered


class _Clocks:
    """Vector clocks. Entry k of a clock is how many events of thread k have surely ended by then.

    Events have their rows in the order of the waves. The last row stays zero, and stands for the
    event before a thread's first, and for all that never run.
    """

    def __init__(self, waves: list[Ints], position: Ints, kinds: list[Edges]) -> None:
        self._events = np.concatenate([_no_events(), *waves])
        self._bounds = np.cumsum([0, *map(len, waves)])
        size = len(self._events)
        self.row = np.full(len(position), size)
        self.row[self._events] = np.arange(size)
        self._ended = position[self._events] + 1
        self._previous = np.where(self._ended > 1, self.row[self._events - 1], size)
        self._dtype = np.min_scalar_type(self._ended.max(initial=1))
        self.bytes_an_entry = (size + 1) * self._dtype.itemsize
        self._layers = [list(self._in_layers(edges)) for edges in kinds]

    def _in_layers(self, edges: Edges) -> Iterator[list[Edges]]:
        """For each wave, the edges that lead into it, as rows, in layers that have one edge into an event."""
        order = np.argsort(self.row[edges.later])
        rows = Edges(self.row[edges.earlier[order]], self.row[edges.later[order]])
        nth = places_in_runs(changes(rows.later))
        cuts = rows.later.searchsorted(self._bounds).tolist()
        for low, high in pairwise(cuts):
            inside = Edges(rows.earlier[low:high], rows.later[low:high])
            yield [inside.where(layer) for layer in grouped(nth[low:high])] if high > low else []

    def run(self, entry: Ints, width: int) -> Ints:
        """The clock at each row's start. `entry` is each event's; those outside the width are not tracked."""
        at_start, at_end = np.zeros((2, len(self._events) + 1, width), self._dtype)
        entry = entry[self._events]
        tracked = np.flatnonzero((entry >= 0) & (entry < width))
        ticks, ended = tracked * width + entry[tracked], self._ended[tracked]
        bounds, cuts = self._bounds.tolist(), tracked.searchsorted(self._bounds).tolist()
        for wave, (after_ends, after_starts, outlasting) in enumerate(zip(*self._layers, strict=True)):
            rows, own = slice(*bounds[wave : wave + 2]), slice(*cuts[wave : wave + 2])
            at_start[rows] = at_end.take(self._previous[rows], 0)
            _merge(at_end, at_start, after_ends)
            _merge(at_start, at_start, after_starts)
            at_end[rows] = at_start[rows]
            _merge(at_end, at_end, outlasting)
            at_end.reshape(-1)[ticks[own]] = ended[own]
        return np.asarray(at_start)


def _merge(source: Ints, target: Ints, layers: list[Edges]) -> None:
    for layer in layers:
        target[layer.later] = np.maximum(target.take(layer.later, 0), source.take(layer.earlier, 0))
