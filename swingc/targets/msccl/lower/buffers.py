"""Where each chunk of each rank lives, and which of its places holds its latest value.

A chunk starts in the input. Its home is the output if it is part of the rank's result, and scratch
otherwise. A rank that sends and receives a chunk in one step cannot overwrite it, so the new value
goes to a spare slot in scratch, and the next one back home. A runtime that cannot add as it receives
also needs a landing slot.

In an alltoall only a chunk's last arrival goes home. Those that pass through alternate between two slots
of scratch, where a message's chunks are adjacent; in the output they lie in reverse order.
"""

from collections.abc import Sequence

import numpy as np

from swingc.arrays import Ints, changes, distinct, expand
from swingc.ir.collective import holds
from swingc.ir.schedule import Schedule, collective_of, owners, vector_places
from swingc.targets.msccl.program import Buffer

BUFFER_SPAN = 1 << 20  # address = buffer * BUFFER_SPAN + offset
NO_ADDRESS = -1
INPUT, HOME, SPARE, PASSING = (np.int8(slot) for slot in range(4))
_I, _O, _S = (buffer * BUFFER_SPAN for buffer in Buffer)
# Scratch has a region of `chunks` addresses for each use. Those that a rank never writes are packed away.
_HOMES, _SPARES, _LANDINGS, _SAVED_INPUT = range(4)


class Buffers:
    """A cell is rank * chunks + chunk, where the instances' chunks lie end to end.

    A segment is adjacent cells that no message divides, and whose addresses are adjacent in each slot.
    All cells of a segment fare alike, so the tables have one entry for each.
    """

    def __init__(self, schedule: Schedule, in_place: bool, instances: int, cuts: Sequence[Ints]) -> None:
        """`cuts` are the cells at which messages begin and end."""
        collective, ranks = collective_of(schedule), schedule.ranks
        self.chunks = chunks = schedule.chunks * instances
        chunk, rank = np.arange(chunks, dtype=np.int32), np.arange(ranks)[:, None]
        instance, original = np.divmod(chunk, schedule.chunks)
        share = schedule.chunks // ranks if collective.sliced else schedule.chunks

        def offsets(place: Ints, only_a_slice: bool) -> Ints:
            """Instances divide each slice among them."""
            within_slice = instance * share + place % share
            return np.asarray(within_slice + (not only_a_slice) * (place // share * share * instances), np.int32)

        whose = rank if collective.transposes else 0
        source = _I + offsets(vector_places(schedule, whose, original, "start"), collective.input_is_a_slice)
        result = _O + offsets(vector_places(schedule, whose, original, "end"), collective.output_is_a_slice)
        owner = owners(schedule)[original]
        scattered = changes(instance, np.asarray(schedule.layout)[original] - chunk, owner * collective.sliced)
        breaks = (rank * chunks + np.flatnonzero(scattered)).ravel()
        self.edges = distinct(np.concatenate([breaks, *cuts, [ranks * chunks]]))
        self.rank, self.first_chunk = np.divmod(self.edges[:-1], chunks)
        self.in_result, starts_here = (
            holds(holders, self.rank, owner[self.first_chunk], schedule.root)
            for holders in (collective.ends_on, collective.starts_on)
        )
        shared = self.in_result & starts_here
        # In place, an alltoall's results land on other chunks' input, so that is saved first.
        self.saves_input = in_place and collective.transposes and ranks > 1
        self.saved_input = _S + _SAVED_INPUT * chunks
        if self.saves_input:
            source, shared = source - _I + self.saved_input, np.zeros_like(shared)
        elif in_place and collective.output_is_a_slice:
            result = source
        # A rooted program is laid out once for both placements, so that their messages are the same.
        self.input_may_be_home = shared if collective.rooted else None
        self.slot = np.where(shared & (in_place and not collective.rooted), HOME, INPUT)
        home, spare = (_S + region * chunks + chunk for region in (_HOMES, _SPARES))
        self._by_rank = collective.transposes
        # Indexed by 2 * slot + whether the cell is in the result, then by chunk or, in an alltoall, by cell.
        tables = np.broadcast_arrays(source, source, home, result, spare, spare, home, home)
        self._addresses = np.stack(tables).reshape(len(tables), -1)

    def pieces(self, low: Ints, count: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """Ranges of cells, cut at the segments: each piece's range, segment, offset in the range and length."""
        first, end = self.edges.searchsorted(low, "right") - 1, self.edges.searchsorted(low + count)
        which, segment = expand(first, end - first)
        low = low[which]
        offset = np.maximum(self.edges[segment] - low, 0)
        return which, segment, offset, np.minimum(self.edges[segment + 1] - low, count[which]) - offset

    def address(self, slot: Ints, segment: Ints, chunk: Ints) -> Ints:
        kind = (2 * slot + self.in_result[segment]).astype(np.int64)
        column = self.rank[segment] * self.chunks + chunk if self._by_rank else chunk
        return np.asarray(self._addresses.take(kind * self._addresses.shape[1] + column))

    def landing(self, chunk: Ints) -> Ints:
        return np.asarray(_S + _LANDINGS * self.chunks + chunk)


def as_output(address: Ints) -> Ints:
    """The same places of the one buffer that input and output are in place."""
    return np.where((address >= _I) & (address < _O), address + _O - _I, address)
