"""Applies every rule that a program's other faults leave room for."""

from dataclasses import replace

from swingc import limits
from swingc.errors import InputError
from swingc.findings import ROUNDING_WARNING, Finding
from swingc.targets.interface import Verdict
from swingc.targets.msccl.check import loading, result
from swingc.targets.msccl.check.deadlock import FifoSimulation, chunks_a_piece, deadlocks
from swingc.targets.msccl.check.graph import Graph
from swingc.targets.msccl.check.memory import Memory, out_of_bounds
from swingc.targets.msccl.check.races import races
from swingc.targets.msccl.check.values import Values
from swingc.targets.msccl.program import Program, Type
from swingc.targets.msccl.read import Source
from swingc.targets.msccl.runtimes import MAX_COUNT, RCCL, RUNTIMES, Runtime
from swingc.targets.msccl.selection import placements_of, window_of
from swingc.words import placement_text, quoted

ROOT_WARNING = "runtimes ignore the root: this file serves every {collective} call as if its root were {root}"


def check(source: Source, runtime: Runtime | None = None, root: int = 0, strict: bool = False) -> Verdict:
    """`strict` also forbids writing a caller's buffer outside the rank's own result."""
    program = source.program
    check_limits(program)
    verdict = Verdict()
    fatal = [*source.damage] or [*loading.meaningless(program)]
    general = fatal or [*loading.refused_by_all(program)]
    for each in [runtime] if runtime else RUNTIMES.values():
        own = () if fatal else loading.refused_by(each, program)
        verdict.refusals[each.name] = [*general, *source.misspellings, *own]
    verdict.findings += verdict.refusals[runtime.name] if runtime else general
    if source.ignored:
        verdict.warnings.append(f"runtimes ignore the elements {', '.join(map(quoted, source.ignored))}")
    if fatal:
        return verdict
    if program.rooted:
        if not 0 <= root < program.ranks:
            raise InputError(f"root {root} is out of range: the file's ranks are 0 to {program.ranks - 1}")
        verdict.warnings.append(ROOT_WARNING.format(collective=program.collective, root=root))
    graph = Graph(program)
    simulation = FifoSimulation(graph)
    verdict.findings += graph.findings
    _check_progress(verdict, graph, simulation, runtime)
    if program.chunks < 1 or (program.sliced and program.chunks % program.ranks):
        return verdict
    if program.declared is None:
        verdict.warnings.append(f"the result is not checked for coll {quoted(program.header.coll or '')}")
    verdict.findings += out_of_bounds(program)
    placements = placements_of(program.header, runtime)
    for in_place in placements:
        found = _check_memory(verdict, Memory(graph, in_place), simulation, root, strict)
        prefix = f"{placement_text(in_place)}, " if len(placements) > 1 else ""
        verdict.findings += [replace(finding, message=prefix + finding.message) for finding in found]
    if verdict.ranks_round_alike is False:
        verdict.warnings.append(ROUNDING_WARNING)
    return verdict


def check_limits(program: Program) -> None:
    counts = program.steps.cnt[program.steps.type != Type.nop].clip(0)
    for need, limit, what in (
        (program.ranks, limits.RANKS, "gpus"),
        (program.most_steps, limits.XML_STEPS_IN_A_BLOCK, "steps in one block"),
        (int(counts.sum()), limits.XML_CHUNKS_MOVED, "chunks in all its cnt attributes"),
        # So that memory follows the size of the file, and not a few large numbers in it.
        (int((counts - MAX_COUNT).clip(0).sum()), limits.XML_CHUNKS_PAST_CNT, f"chunks beyond a cnt of {MAX_COUNT}"),
    ):
        if need > limit:
            raise InputError(f"the program has {need:,} {what}, and the limit for checking is {limit:,}")


def _check_progress(verdict: Verdict, graph: Graph, simulation: FifoSimulation, runtime: Runtime | None) -> None:
    hangs = list(deadlocks(graph, simulation, runtime))
    verdict.findings += hangs
    if runtime is None and not hangs and not verdict.refusals[RCCL.name]:
        largest = window_of(graph.program.header, RCCL).largest
        if chunks_a_piece(graph.program, RCCL, largest) < chunks_a_piece(graph.program, None, largest):
            verdict.warnings += [
                f"rccl has smaller FIFOs, and there {hang.message}" for hang in deadlocks(graph, simulation, RCCL)
            ]


def _check_memory(
    verdict: Verdict, memory: Memory, simulation: FifoSimulation, root: int, strict: bool
) -> list[Finding]:
    program = memory.graph.program
    found = list(races(memory, simulation.waves))
    values = Values(memory, simulation.waves) if simulation.finished else None
    overwritten = result.writes_to_input(memory) & (not memory.in_place)
    changed = values.changed_input if values and not strict else overwritten
    found += result.trespass(memory, changed, "but an out-of-place call must keep its input")
    if program.declared is None:
        return found
    outside = result.writes_outside_result(memory, program.declared, root) & ~overwritten
    for finding in result.trespass(memory, outside, "which is the caller's and not part of this rank's result"):
        if strict:
            found.append(finding)
        elif not any(earlier.kind == "bounds" for earlier in verdict.findings):
            verdict.warnings.append(f"{placement_text(memory.in_place)}, {finding}")
    if values:
        wrong = list(result.wrong_results(values, program.declared, root))
        found += wrong
        if not wrong and verdict.ranks_round_alike is not False:
            verdict.ranks_round_alike = not program.declared.shares_a_sum or result.rounds_alike(values)
    return found
