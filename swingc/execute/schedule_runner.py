"""Runs a schedule step by step. Every slice and buffer is made once, before the first run."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise

import numpy as np

from swingc import limits
from swingc.arrays import changes, offsets, run_lengths, spans
from swingc.errors import FaultError
from swingc.execute.call import OPERATORS, Call
from swingc.execute.transport import Array, Transport
from swingc.findings import with_kind
from swingc.ir.schedule import Schedule, check_size, each_step
from swingc.ir.step import Step
from swingc.verifier.rows import malformed

Action = Callable[[], object]
_Message = tuple[int, int, int, int, list[slice]]  # src, dst, tag, turn, elements


@dataclass
class _PreparedStep:
    posts: list[Action] = field(default_factory=list)
    writes: list[Action] = field(default_factory=list)


class ScheduleRunner:
    """Chunk c of the vector holds elements floor(c * count / chunks) on, so any count works."""

    def __init__(self, schedule: Schedule, call: Call, transport: Transport) -> None:
        here = transport.ranks_here
        check_size(schedule, limits.RUN_OPERATIONS * schedule.ranks // len(here), "a run")
        call.check_memory(2 * call.count * len(here))
        self._call, self._transport, self._operator = call, transport, OPERATORS[call.op]
        low = schedule.layout * call.count // schedule.chunks
        lengths = (schedule.layout + 1) * call.count // schedule.chunks - low
        self._bounds = np.append(offsets(lengths), call.count)
        in_order = bool((self._bounds[:-1] == low).all())
        # Where each element of the caller's vector lies in a rank's working vector.
        self._place = None if in_order else np.argsort(spans(low, lengths))
        self._vectors = {rank: np.zeros(call.count, call.dtype) for rank in here}
        self._staging = {rank: np.empty(0, call.dtype) for rank in here}
        self._steps = []
        for number, step in enumerate(each_step(schedule, "preparing")):
            if fault := malformed(step, number, schedule):
                raise FaultError(with_kind(fault))
            self._steps.append(self._prepare(step))

    def _where(self, elements: slice) -> slice | Array:
        return elements if self._place is None else self._place[elements]

    def run(self, inputs: Sequence[Array], outputs: Sequence[Array]) -> None:
        call, transport = self._call, self._transport
        for rank, data in zip(transport.ranks_here, inputs, strict=True):
            if call.has_input(rank):
                self._vectors[rank][self._where(call.input_part(rank))] = data
        for each in self._steps:
            for post in each.posts:
                post()
            transport.arrive()
            transport.settle()
            for write in each.writes:
                write()
        for rank, result in zip(transport.ranks_here, outputs, strict=True):
            if call.has_result(rank):
                result[:] = self._vectors[rank][self._where(call.output_part(rank))]

    def kept_inputs(self) -> None:
        """It works on a copy."""

    def _messages(self, step: Step) -> Iterator[_Message]:
        """Those that touch this process, by ascending turn. Both ends list them in the same order."""
        here = self._transport.ranks_here
        step = step.rows(np.isin(step.src, here) | np.isin(step.dst, here))
        step = step.rows(self._bounds[step.start + step.count] > self._bounds[step.start])
        step = step.rows(np.lexsort((step.start, step.part, step.dst, step.src, step.turn)))
        low, high = self._bounds[step.start].tolist(), self._bounds[step.start + step.count].tolist()
        firsts = np.flatnonzero(changes(step.turn, step.src, step.dst, step.part))
        columns = (
            firsts,
            run_lengths(firsts, len(step)),
            step.src[firsts],
            step.dst[firsts],
            step.part[firsts],
            step.turn[firsts],
        )
        for first, rows, src, dst, part, turn in np.stack(columns, axis=1).tolist():
            yield src, dst, part, turn, [slice(low[row], high[row]) for row in range(first, first + rows)]

    def _prepare(self, step: Step) -> _PreparedStep:
        messages, prepared, used = list(self._messages(step)), _PreparedStep(), dict.fromkeys(self._vectors, 0)
        transport, vectors = self._transport, self._vectors
        sent: dict[int, list[slice]] = defaultdict(list)
        early: dict[int, list[tuple[slice, Array]]] = defaultdict(list)
        late: list[Action] = []

        def staged(rank: int, pieces: list[slice]) -> tuple[Array, list[Array]]:
            ends = np.cumsum([piece.stop - piece.start for piece in pieces])
            size = int(ends[-1])
            if used[rank] + size > len(self._staging[rank]):
                self._staging[rank], used[rank] = (
                    np.empty(max(size, 2 * len(self._staging[rank])), self._call.dtype),
                    0,
                )
            used[rank] += size
            whole = self._staging[rank][used[rank] - size : used[rank]]
            return whole, np.split(whole, ends[:-1]) if len(pieces) > 1 else [whole]

        for src, dst, tag, _, pieces in messages:
            if src in vectors:
                sent[src] += pieces
                data = vectors[src][pieces[0]]
                if len(pieces) > 1:
                    data = staged(src, pieces)[0]
                    prepared.posts.append(partial(np.concatenate, [vectors[src][piece] for piece in pieces], out=data))
                prepared.posts.append(partial(transport.send, src, dst, tag, data))
        for src, dst, tag, turn, pieces in messages:
            if dst not in vectors:
                continue
            if step.op == "copy" and len(pieces) == 1 and not _overlaps(pieces[0], sent[dst]):
                prepared.posts.append(partial(transport.expect, src, dst, tag, vectors[dst][pieces[0]]))
                continue
            whole, parts = staged(dst, pieces)
            prepared.posts.append(partial(transport.expect, src, dst, tag, whole))
            for piece, data in zip(pieces, parts, strict=True):
                own = vectors[dst][piece]
                if step.op == "copy":
                    late.append(partial(np.copyto, own, data))
                elif turn < 0:
                    early[dst].append((piece, data))
                else:
                    late.append(partial(self._operator, own, data, out=own))
        prepared.writes = [add for rank, each in early.items() for add in self._before_own(vectors[rank], each)] + late
        return prepared

    def _before_own(self, vector: Array, operands: list[tuple[slice, Array]]) -> Iterator[Action]:
        """Operands whose turn comes first are added to each other, and only then to the rank's own value."""
        cuts = sorted({end for piece, _ in operands for end in (piece.start, piece.stop)})
        for low, high in pairwise(cuts):
            terms = [
                data[low - piece.start : high - piece.start]
                for piece, data in operands
                if piece.start <= low < piece.stop
            ]
            yield from (partial(self._operator, terms[0], term, out=terms[0]) for term in terms[1:])
            if terms:
                yield partial(self._operator, terms[0], vector[low:high], out=vector[low:high])


def _overlaps(piece: slice, others: list[slice]) -> bool:
    return any(other.start < piece.stop and piece.start < other.stop for other in others)
