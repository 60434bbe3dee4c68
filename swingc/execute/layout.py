"""Copies between the caller's buffers and a rank's working vector, in which chunks lie by their numbers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from swingc.arrays import Ints, changes, offsets, run_lengths
from swingc.execute.memory import Buffer, Memory
from swingc.ir.schedule import Schedule, collective_of, vector_places

_WIDE = 1 << 15  # elements from which a copy of its own is quicker than an indexed one


@dataclass(frozen=True, slots=True)
class _Block:
    """With the caller's buffer as a table with a row for each slice, table[rows, columns] is vector[where]."""

    where: slice
    rows: int | Buffer
    columns: slice


@dataclass(frozen=True)
class Mapping:
    """Between one buffer of the caller's and a working vector."""

    width: int  # of a slice
    blocks: list[_Block]

    def load(self, buffer: Buffer, vector: Buffer) -> None:
        for block in self.blocks:
            vector[block.where] = buffer.reshape(-1, self.width)[block.rows, block.columns].reshape(-1)

    def store(self, vector: Buffer, buffer: Buffer) -> None:
        for block in self.blocks:
            rows = vector[block.where].reshape(-1, block.columns.stop - block.columns.start)
            buffer.reshape(-1, self.width)[block.rows, block.columns] = rows


class Layout:
    """The chunk at place p holds elements floor(p * count / chunks) on, so any count works.

    Chunk c lies at bounds[c]:bounds[c + 1] of the working vector. Where the collective has no slices it treats
    all elements alike, so the working vector is in the caller's own order.
    """

    def __init__(self, schedule: Schedule, count: int, memory: Memory) -> None:
        self._schedule, self._count, self._memory = schedule, count, memory
        self._collective = collective = collective_of(schedule)
        self._lengths = self._first(schedule.layout + 1) - self._first(schedule.layout)
        self.bounds = np.append(offsets(self._lengths), count)
        in_place = bool((self.bounds[:-1] == self._first(schedule.layout)).all())
        self.in_callers_order = not collective.sliced or (in_place and not collective.transposes)
        self._whole: Mapping | None = None

    def _first(self, places: Ints) -> Ints:
        whole, rest = divmod(self._count, self._schedule.chunks)
        return np.asarray(places * whole + places * rest // self._schedule.chunks)

    def mapping(self, rank: int, at: Literal["start", "end"]) -> Mapping:
        """For the rank's input, at the start, or its output, at the end."""
        collective, count = self._collective, self._count
        if not collective.sliced:
            return Mapping(count, [_Block(slice(0, count), 0, slice(0, count))] if count else [])
        own_slice = collective.input_is_a_slice if at == "start" else collective.output_is_a_slice
        if own_slice or collective.transposes:
            return self._mapping(rank, at, own_slice)
        self._whole = self._whole or self._mapping(rank, at, own_slice)  # the same on every rank
        return self._whole

    def _mapping(self, rank: int, at: Literal["start", "end"], own_slice: bool) -> Mapping:
        width, chunks = self._count // self._schedule.ranks, np.flatnonzero(self._lengths)
        if not width:
            return Mapping(0, [])
        row, column = np.divmod(self._first(vector_places(self._schedule, rank, chunks, at)), width)
        if own_slice:
            chunks, row, column = chunks[row == rank], row[row == rank] - rank, column[row == rank]
        start = self.bounds[chunks]
        # Chunks that are neighbours in both buffers become one stretch of a row.
        firsts = np.flatnonzero(changes(row, start - column, start - offsets(self._lengths[chunks])))
        length = np.add.reduceat(self._lengths[chunks], firsts)
        row, column, start = row[firsts], column[firsts], start[firsts]
        # Neighbouring stretches of the same columns become one block, unless they are wide.
        firsts = np.flatnonzero(changes(column, length, start - offsets(length)) | (length >= _WIDE))
        table = np.stack([firsts, run_lengths(firsts, len(row)), start[firsts], column[firsts], length[firsts]], axis=1)
        blocks = [
            _Block(
                slice(low, low + rows * size),
                self._memory.from_numpy(row[first : first + rows].copy()) if rows > 1 else int(row[first]),
                slice(left, left + size),
            )
            for first, rows, low, left, size in table.tolist()
        ]
        return Mapping(width, blocks)
