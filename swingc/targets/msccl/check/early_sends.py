"""Where a send has no barrier after its loads, the next step of its own block can overwrite what it still reads.

A dependency is a barrier, and so is any step in between. A receive or copy onto exactly the send's offset keeps
each element on one thread, and is safe; a re spreads elements over threads differently.
"""

from collections.abc import Iterator

import numpy as np

from swingc.findings import Finding
from swingc.targets.msccl.check.memory import Memory
from swingc.targets.msccl.check.report import about, cited
from swingc.targets.msccl.program import Type
from swingc.targets.msccl.runtimes import Runtime


def overwritten_sends(memory: Memory, runtime: Runtime | None) -> Iterator[Finding]:
    graph, program = memory.graph, memory.graph.program
    if runtime is None or program.header.proto not in runtime.early_send_flag_protocols:
        return
    writer = np.flatnonzero(memory.writes & (graph.position > 0) & (program.steps.depid[graph.row] < 0))
    send = writer - 1
    shift = memory.dst[writer] - memory.src[send]
    overlaps = (shift < graph.count[send]) & (-shift < graph.count[writer])
    racing = writer[(graph.type[send] == Type.s) & overlaps & ((shift != 0) | (graph.type[writer] == Type.re))]
    if len(racing):
        rows = graph.row[[racing[0], racing[0] - 1]].tolist()
        message = (
            f"{program.describe(rows[0])} writes what {cited(program, rows[1])} may still be reading: on "
            f"{runtime.name} under {program.header.proto}, some threads leave a send before others have read"
        )
        yield about(program, "race", rows, message, len(racing) - 1)
