"""The rules that a row must meet by itself, whatever the ranks hold."""

import numpy as np

from swingc.arrays import Bools
from swingc.findings import Finding, Kind
from swingc.ir.schedule import Schedule, collective_of
from swingc.ir.step import Step


def _rules(step: Step, schedule: Schedule) -> list[tuple[Kind, Bools, str]]:
    ranks, chunks = schedule.ranks, schedule.chunks
    strangers = (np.minimum(step.src, step.dst) < 0) | (np.maximum(step.src, step.dst) >= ranks)
    outside = (step.start < 0) | (step.count < 1) | (step.count > chunks - step.start)
    adds = step.op == "reduce"
    return [
        ("mismatch", strangers, f"but the ranks are 0 to {ranks - 1}"),
        ("mismatch", step.src == step.dst, "which is itself"),
        ("bounds", outside, f"but a range must lie in chunks 0 to {chunks - 1}"),
        ("bounds", (step.part < 0) | (step.part >= schedule.parts), "in a part that does not exist"),
        ("result", np.full(len(step), adds and collective_of(schedule).transposes), "to be added, in an alltoall"),
        ("race", (step.turn == 0) & adds, "to be added at turn 0, the receiver's own"),
    ]


def well_formed_rows(step: Step, schedule: Schedule) -> Step:
    return step.rows(~np.any([broken for _, broken, _ in _rules(step, schedule)], axis=0))


def malformed(step: Step, number: int, schedule: Schedule) -> Finding | None:
    for kind, broken, why in _rules(step, schedule):
        if broken.any():
            row, repeats = int(broken.argmax()), int(broken.sum()) - 1
            rank, chunk = int(step.src[row]), int(step.start[row])
            what = f"a range of {step.count[row]} goes to rank {step.dst[row]}, {why}"
            message = f"step {number}, rank {rank}, chunk {chunk}: {what}"
            return Finding(kind=kind, message=message, rank=rank, step=number, chunk=chunk, repeats=repeats)
    return None
