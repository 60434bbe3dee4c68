"""A rank's thread blocks as columns of steps, with their dependencies and what the checker found."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from swingc.arrays import Floats, Ints
from swingc.backends.palette import COLOURS, FAULT, QUIET
from swingc.findings import Finding
from swingc.pictures.canvas import Canvas
from swingc.targets.msccl.program import READS_SRC, WRITES_DST, Buffer, Program, Type

_BOX, _PITCH = np.array([136.0, 15.0]), np.array([162.0, 23.0])
_MOST_RANKS, _MOST_BLOCKS, _MOST_STEPS = 4, 12, 24
_Place = tuple[int, int, int]


@dataclass(frozen=True)
class BlockListing:
    program: Program

    def draw(self, canvas: Canvas, findings: Sequence[Finding], rank: int | None, y: float) -> None:
        _draw_blocks(canvas, self.program, findings, rank, y)

    @property
    def instruction_names(self) -> list[str]:
        return [each.name for each in Type]

    def tables(self) -> dict[str, dict[str, Ints]]:
        return {"blocks": vars(self.program.blocks), "steps": vars(self.program.steps)}


def _step_label(program: Program, row: int) -> str:
    steps, kind = program.steps, program.steps.type[row]
    src = f" {Buffer(steps.srcbuf[row]).name}{steps.srcoff[row]}" * bool(READS_SRC[kind])
    dst = f" \N{RIGHTWARDS ARROW}{Buffer(steps.dstbuf[row]).name}{steps.dstoff[row]}" * bool(WRITES_DST[kind])
    count = f" \N{MULTIPLICATION SIGN}{steps.cnt[row]}" if kind != Type.nop else ""
    wait = f", after {steps.depid[row]}:{steps.deps[row]}" if steps.depid[row] >= 0 else ""
    return f"{steps.s[row]}: {Type(kind).name}{src}{dst}{count}{wait}"


def _draw_blocks(canvas: Canvas, program: Program, findings: Sequence[Finding], rank: int | None, y: float) -> None:
    """The chosen rank, or else the ranks of the first findings, or else rank 0."""
    marked = {place for finding in findings for place in finding.places}
    involved = list(dict.fromkeys(place[0] for finding in findings for place in finding.places))
    boxes: dict[_Place, tuple[str, Floats]] = {}
    for each in [rank] if rank is not None else involved[:_MOST_RANKS] or [0]:
        y = _draw_rank(canvas, program, each, marked, boxes, y) + 26
    for finding in findings:
        closed = finding.places[:1] if finding.kind == "deadlock" and len(finding.places) > 1 else ()
        for a, b in pairwise((*finding.places, *closed)):
            if a in boxes and b in boxes and a != b:
                _connect(canvas, boxes[a], boxes[b], (finding.kind != "deadlock", True), color=FAULT, penwidth=1.8)
    key = "'after 3:1' is a dependency on step 1 of tb 3, and has a blue arrow from there."
    canvas.text(
        0,
        y,
        key + " Orange marks the findings; in a deadlock each step waits for the next." * bool(marked),
        10,
        QUIET,
    )


def _some(rows: list[int], wanted: list[bool], most: int) -> list[int]:
    """The wanted rows, and the first of the others while there is room."""
    return sorted(sorted(rows, key=dict(zip(rows, wanted, strict=True)).__getitem__, reverse=True)[:most])


def _draw_rank(
    canvas: Canvas, program: Program, rank: int, marked: set[_Place], boxes: dict[_Place, tuple[str, Floats]], y: float
) -> float:
    blocks, steps = program.blocks, program.steps
    own = np.flatnonzero(blocks.rank == rank).tolist()
    shown = _some(own, [(rank, blocks.id[block]) in {place[:2] for place in marked} for block in own], _MOST_BLOCKS)
    canvas.text(
        0,
        y,
        f"thread blocks of gpu {rank}" + f" ({len(shown)} of {len(own)}; a page shows all)" * (len(shown) < len(own)),
        13,
    )
    drawn, longest = [], 0
    for column, block in enumerate(shown):
        x = _BOX[0] / 2 + column * _PITCH[0]
        peers = [
            f"{word} {peer}" for word, peer in (("from", blocks.recv[block]), ("to", blocks.send[block])) if peer >= 0
        ]
        canvas.text(
            x, y + 22, f"tb {blocks.id[block]}: {', '.join([*peers, f'ch {blocks.chan[block]}'])}", 9, centred=True
        )
        rows = list(range(*steps.block.searchsorted([block, block + 1])))
        kept = _some(rows, [program.place(row) in marked for row in rows], _MOST_STEPS)
        for index, row in enumerate(kept):
            point, place = np.array([x, y + 42 + index * _PITCH[1]]), program.place(row)
            style = (
                {"fillcolor": "#FBE3D0", "color": FAULT, "penwidth": 1.8} if place in marked else {"color": "#999999"}
            )
            size = {"width": round(_BOX[0] / 72, 2), "height": round(_BOX[1] / 72, 2), "fontsize": 8}
            name = canvas.node(
                point, label=_step_label(program, row), shape="box", tooltip=f"line {steps.line[row]}", **size, **style
            )
            boxes[place] = name, point
        if len(kept) < len(rows):
            canvas.text(x, y + 42 + len(kept) * _PITCH[1], f"{len(rows) - len(kept)} more", 9, centred=True)
        drawn += kept
        longest = max(longest, min(len(rows), _MOST_STEPS + 1))
    for row in drawn:
        awaited = (rank, int(steps.depid[row]), int(steps.deps[row]))
        if awaited in boxes and awaited != program.place(row):
            _connect(
                canvas, boxes[awaited], boxes[program.place(row)], (False, True), color=COLOURS[0] + "AA", penwidth=0.9
            )
    return float(y + 36 + longest * _PITCH[1])


def _connect(
    canvas: Canvas, tail: tuple[str, Floats], head: tuple[str, Floats], arrows: tuple[bool, bool], **style: object
) -> None:
    """From the side of one box to the side of another. Opposite arrows pass each other."""
    (_, start), (_, end) = tail, head
    down = np.sign(end[1] - start[1]) or np.sign(end[0] - start[0])
    leaves = np.sign(end[0] - start[0]) or down
    enters = -leaves if end[0] != start[0] else leaves
    start, end = (point + np.array([side * _BOX[0] / 2, 3 * down]) for point, side in ((start, leaves), (end, enters)))
    t = np.linspace(0, 1, 60)[:, None]
    out, back = start + np.array([26 * leaves, 0]), end + np.array([26 * enters, 0])
    points = (1 - t) ** 3 * start + 3 * t * (1 - t) ** 2 * out + 3 * t**2 * (1 - t) * back + t**3 * end
    canvas.curve(points, tail[0], head[0], arrows, **style)
