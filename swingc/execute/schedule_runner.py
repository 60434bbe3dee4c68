"""Runs a schedule step by step, on arrays or tensors. Its lists of messages are made once, before the first run."""

from collections.abc import Sequence

from swingc import limits
from swingc.errors import FaultError
from swingc.execute.layout import Layout, Mapping
from swingc.execute.memory import Buffer, Memory
from swingc.execute.messages import Effect, LocalStep, local_step
from swingc.execute.transport import Transport
from swingc.findings import with_kind
from swingc.ir.schedule import Schedule, check_size, collective_of, each_step
from swingc.verifier.rows import malformed

_TAG = 0  # messages match by their order alone, as NCCL requires


class ScheduleRunner:
    """`count` is the elements in the whole vector. Buffers must be contiguous, and an input may lie in its output.

    A rank whose output is the working vector as it stands works there, with no copy in or out.
    """

    def __init__(self, schedule: Schedule, count: int, transport: Transport, memory: Memory) -> None:
        here, collective = transport.ranks_here, collective_of(schedule)
        check_size(schedule, limits.RUN_OPERATIONS * schedule.ranks // len(here), "a run")
        self._transport, self._memory, layout = transport, memory, Layout(schedule, count, memory)
        self._steps = []
        for number, step in enumerate(each_step(schedule, "preparing")):
            if fault := malformed(step, number, schedule):
                raise FaultError(with_kind(fault))
            self._steps.append(local_step(step, layout.bounds, here))
        # The workspace holds the staging buffer, and after it the working vectors that are not outputs.
        self._elements = max((step.staging for step in self._steps), default=0)
        self._vectors: dict[int, slice] = {}
        self._inputs: dict[int, Mapping] = {}
        self._outputs: dict[int, Mapping] = {}
        for rank in here:
            if collective.starts_on != "root" or rank == schedule.root:
                self._inputs[rank] = layout.mapping(rank, "start")
            has_result = collective.ends_on != "root" or rank == schedule.root
            if has_result and layout.in_callers_order and not collective.output_is_a_slice:
                continue
            self._vectors[rank] = slice(self._elements, self._elements + count)
            self._elements += count
            if has_result:
                self._outputs[rank] = layout.mapping(rank, "end")
        # An indexed copy passes through a temporary.
        self.peak_elements = self._elements + count * collective.sliced

    def run(self, inputs: Sequence[Buffer], outputs: Sequence[Buffer]) -> None:
        here, workspace = self._transport.ranks_here, self._memory.workspace(self._elements)
        vectors = {}
        for rank, data, result in zip(here, inputs, outputs, strict=True):
            vectors[rank] = workspace[self._vectors[rank]] if rank in self._vectors else result
            if rank in self._inputs and vectors[rank] is not data:
                self._inputs[rank].load(data, vectors[rank])
        for step in self._steps:
            self._take(step, vectors, workspace)
        for rank, result in zip(here, outputs, strict=True):
            if rank in self._outputs:
                self._outputs[rank].store(vectors[rank], result)

    def kept_inputs(self) -> None:
        """It has no input buffers of its own."""

    def _take(self, step: LocalStep, vectors: dict[int, Buffer], staging: Buffer) -> None:
        transport, combine = self._transport, self._memory.combine
        for rank, pieces, where in step.packs:
            self._memory.join([vectors[rank][piece] for piece in pieces], staging[where])
        for src, dst, where, staged in step.sends:
            transport.send(src, dst, _TAG, (staging if staged else vectors[src])[where])
        for arrivals in step.arrivals:
            vector = vectors[arrivals.rank]
            for src, where, staged in arrivals.receives:
                transport.expect(src, arrivals.rank, _TAG, (staging if staged else vector)[where])
            transport.arrive()
            transport.settle()
            for effect, target, source in arrivals.writes:
                if effect is Effect.COPY:
                    vector[target] = staging[source]
                    continue
                total = (staging if effect is Effect.ADD_STAGED else vector)[target]
                if effect is Effect.ADD_BEFORE:
                    combine(staging[source], total, total)
                else:
                    combine(total, staging[source], total)
        if not step.arrivals:
            transport.settle()
