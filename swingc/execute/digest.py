"""Lets ranks see that they hold the same schedule, without sending it."""

import hashlib

from swingc.ir.schedule import Schedule, each_step
from swingc.ir.step import COLUMNS
from swingc.words import shape_text


def described(schedule: Schedule) -> str:
    """Equal on two ranks only if they would run the same steps."""
    digest = hashlib.sha256(schedule.layout.astype("<i8").tobytes() + schedule.positions.astype("<i8").tobytes())
    for step in each_step(schedule):
        digest.update(b"".join([step.op.encode(), *(getattr(step, name).astype("<i8").tobytes() for name in COLUMNS)]))
    return f"{schedule.algorithm} on {shape_text(schedule.dims)} ({digest.hexdigest()[:8]})"
