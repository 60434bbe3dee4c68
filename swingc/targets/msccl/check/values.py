"""Runs a program on symbolic chunks.

A value is (sum << 32 | origin): a sum of ranks' contributions to input chunk `origin`. Only the
chunks that steps touch get a cell, with one more for each untouched span between them.
"""

import numpy as np

from swingc.arrays import Ints, changes, distinct, expand, offsets, spans
from swingc.progress import track
from swingc.symbolic.sums import Sums
from swingc.targets.msccl.check.graph import NONE
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.check.report import cited
from swingc.targets.msccl.program import Buffer, Type

UNSET = -1  # a value below this is spoilt: SPOILT - the step that spoilt it
SPOILT = -2
ORIGIN = 0xFFFFFFFF


class Values:
    def __init__(self, memory: Memory, waves: list[Ints]) -> None:
        self.memory, graph = memory, memory.graph
        self.sums = Sums(graph.program.ranks)
        self.address = self._cells()
        self.value = np.full(len(self.address), UNSET)
        self.last_writer = np.full(len(self.address), NONE, np.int32)
        self.changed_input = np.zeros(graph.size, bool)  # for each step
        self._is_input = np.zeros(len(self.address), bool)
        cell, rank, chunk = self.cells_of(Buffer.i, np.arange(graph.program.ranks))
        self.value[cell], self._is_input[cell] = rank << 32 | chunk, True
        self._src, self._dst = self.address.searchsorted(memory.src), self.address.searchsorted(memory.dst)
        self._wire_start = offsets(graph.count * graph.sends)
        self._wire = np.full(int(graph.count[graph.sends].sum()), UNSET)
        self._spoilers: list[Ints] = []  # rows: step, and its two operands
        for wave in track(waves, "checking the result", len(waves)):
            self._run(wave)

    def _cells(self) -> Ints:
        memory, count = self.memory, self.memory.graph.count
        low = np.concatenate([memory.src[memory.reads], memory.dst[memory.writes]])
        high = low + np.concatenate([count[memory.reads], count[memory.writes]])
        share = memory.graph.program.chunks // memory.graph.program.ranks
        marks = [memory.base + edge for edge in (0, memory.sizes, memory.own_slice, memory.own_slice + share)]
        cuts = distinct(np.concatenate([low, high, np.ravel(marks)]))
        touched = np.sort(low).searchsorted(cuts, "right") > np.sort(high).searchsorted(cuts, "right")
        return spans(cuts, np.where(touched, np.diff(cuts, append=0), 1))

    def cells_of(self, buffer: Buffer, ranks: Ints) -> tuple[Ints, Ints, Ints]:
        """The cells of a buffer on these ranks, with the rank and the chunk of each."""
        base = self.memory.base[buffer, ranks]
        first = self.address.searchsorted(base)
        index, cell = expand(first, self.address.searchsorted(base + self.memory.sizes[buffer, ranks]) - first)
        return cell, ranks[index], self.address[cell] - base[index]

    def sent_by(self, steps: Ints) -> Ints:
        """The values that these sending steps put on the wire, end to end."""
        return self._wire[spans(self._wire_start[steps], self.memory.graph.count[steps])]

    def _run(self, wave: Ints) -> None:
        graph = self.memory.graph
        results = []
        for kind in distinct(graph.type[wave]):
            steps = wave[graph.type[wave] == kind]
            count = graph.count[steps]
            if graph.receives[steps[0]]:
                value = self.sent_by(graph.sender[steps])
            else:
                value = self.value[spans(self._src[steps], count)]
            if kind in (Type.rrc, Type.rrs, Type.rrcs, Type.re):
                operand = self._dst if kind == Type.re else self._src
                value = self._add(value, self.value[spans(operand[steps], count)], np.repeat(steps, count))
            if graph.sends[steps[0]]:
                self._wire[spans(self._wire_start[steps], count)] = value
            if self.memory.writes[steps[0]]:
                results.append((spans(self._dst[steps], count), value, np.repeat(steps, count)))
        for cell, value, step in results:
            if not self.memory.in_place:
                self.changed_input[step[self._is_input[cell] & (self.value[cell] != value)]] = True
            self.value[cell], self.last_writer[cell] = value, step

    def _add(self, a: Ints, b: Ints, step: Ints) -> Ints:
        least = np.minimum(a, b)
        sound = (least >= 0) & ((a ^ b) & ORIGIN == 0)
        if sound.all():
            return np.asarray(self.sums.add(a >> 32, b >> 32, step) << 32 | a & ORIGIN)
        total = np.where(least <= SPOILT, least, SPOILT - step)
        fresh = np.flatnonzero(~sound & (least > SPOILT))
        fresh = fresh[changes(step[fresh])]
        self._spoilers.append(np.array([step[fresh], a[fresh], b[fresh]]))
        total[sound] = self._add(a[sound], b[sound], step[sound])
        return total

    def why_spoilt(self, value: int) -> tuple[int, str]:
        """The step that made a value meaningless, and what it did."""
        graph, spoilers = self.memory.graph, np.concatenate(self._spoilers, axis=1)
        step, a, b = spoilers[:, (spoilers[0] == SPOILT - value).argmax()]
        what = "an unset chunk" if UNSET in (a, b) else f"input chunk {a & ORIGIN} to input chunk {b & ORIGIN}"
        return int(step), f"{cited(graph.program, int(graph.row[step]))} adds {what}"
