"""Graphviz pictures: a panel for each step, and a colour for each part."""

import textwrap
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from swingc.arrays import Floats
from swingc.backends.palette import COLOURS, FAULT
from swingc.frontend.view import View
from swingc.pictures.blocks import draw_blocks
from swingc.pictures.canvas import Canvas
from swingc.pictures.geometry import Geometry
from swingc.pictures.narrow import READABLE_RANKS, Arrow, arrows
from swingc.pictures.scene import Frame, Scene
from swingc.words import counted, shape_text

_PAGE_WIDTH, _CAPTION_HEIGHT, _NARROWEST_PANEL = 1150, 46, 190
_LINK, _BUSY_LINK, _NOTE = "#DDDDDD", "#A8A8A8", "#555555"


def scene_title(scene: Scene) -> str:
    return f"{scene.name[:120]}: {scene.collective[:40]} on {shape_text(scene.dims)}"


def dot_text(scenes: Sequence[tuple[Scene, View]], notes: Sequence[str]) -> str:
    """Scenes one under the other, so that their steps line up."""
    canvas, y = Canvas(), 0.0
    for scene, view in scenes:
        y = _draw_scene(canvas, scene, view, y) + 14
    first = scenes[0][0]
    legend = ["Arrows are messages. Grey lines are links; the busiest of a step are thick where messages share them."]
    if not Geometry(first.dims).is_ring:
        legend.append("Dashed lines wrap around: they leave at one edge and come back at the opposite one.")
    for line in [*legend * bool(first.frames), *(f"Note: {note}." for note in notes)]:
        canvas.text(0, y, line, 10, _NOTE)
        y += 14
    if first.program is not None:
        draw_blocks(canvas, first.program, first.findings, scenes[0][1].rank, y + 20)
    return canvas.dot(scene_title(first))


def _draw_scene(canvas: Canvas, scene: Scene, view: View, y: float) -> float:
    panels = [(frame, arrows(frame, view)) for frame in scene.frames]
    if view.chunk is not None:
        panels = [panel for panel in panels if panel[1]]
    chosen = [(scene.part_word, view.part), ("rank", view.rank), ("chunk", view.chunk)]
    canvas.text(
        0, y, scene_title(scene) + "".join(f", {word} {value}" for word, value in chosen if value is not None), 15
    )
    y += 20
    parts = sorted({arrow.part for _, each in panels for arrow in each})
    if len(parts) > 1:
        for index, part in enumerate(parts[: len(COLOURS)]):
            canvas.text(85 * index, y, f"\N{EM DASH} {scene.part_word} {part}", 11, COLOURS[part % len(COLOURS)])
        y += 16
    for finding in scene.findings[:8]:
        for paragraph in f"{finding.kind}: {finding}".splitlines():
            for line in textwrap.wrap(paragraph, 150):
                canvas.text(0, y, line, 10, FAULT)
                y += 13
    involved = [int(scene.positions[end]) for _, each in panels for arrow in each for end in (arrow.src, arrow.dst)]
    geometry = Geometry(scene.dims, (involved or [0]) if scene.ranks > READABLE_RANKS else None)
    if geometry.cropped and panels:
        canvas.text(0, y, "Rows and columns that these messages do not touch are left out.", 10, _NOTE)
        y += 14
    width, height = max(geometry.width, _NARROWEST_PANEL) + 12, geometry.height + _CAPTION_HEIGHT + 6
    rows = -(-len(panels) // max(1, int(_PAGE_WIDTH // width)))
    across = -(-len(panels) // max(1, rows))
    for index, (frame, each) in enumerate(panels):
        row, column = divmod(index, across)
        corner = np.array([column * width, y + 10 + row * height])
        for number, (line, size) in enumerate(zip(_caption(scene, frame), (12, 10, 10), strict=False)):
            canvas.text(
                corner[0] + width / 2, corner[1] + 14 * number, line, size, _NOTE if number else "#000000", centred=True
            )
        _draw_panel(
            canvas,
            scene,
            view,
            geometry,
            frame,
            each,
            corner + np.array([(width - geometry.width) / 2, _CAPTION_HEIGHT - 12]),
        )
    return y + rows * height


def _share(chunks: float, scene: Scene) -> str:
    share = Fraction(chunks / scene.chunks).limit_denominator(16 * scene.chunks)
    return f"{share} of the vector" if share < 1 else f"{float(share):.3g} \N{MULTIPLICATION SIGN} the vector"


def _sharing(frame: Frame) -> float:
    """The busiest link's load, in messages of the step's largest size."""
    return float(frame.loads.load.max()) / frame.largest if frame.loads else 0


def _caption(scene: Scene, frame: Frame) -> list[str]:
    lines = [f"step {frame.number}" + (f": {frame.step.op}" if scene.program is None else "")]
    if frame.loads:
        messages = f"{_sharing(frame):.3g} message{'s' * (round(_sharing(frame), 2) != 1)}"
        lines += [f"{counted(frame.loads.hops, 'hop')}, {_share(frame.largest, scene)}", f"busiest link: {messages}"]
    return lines


def _draw_panel(
    canvas: Canvas, scene: Scene, view: View, geometry: Geometry, frame: Frame, shown: list[Arrow], corner: Floats
) -> None:
    rank_at, active = np.argsort(scene.positions), {end for arrow in shown for end in (arrow.src, arrow.dst)}
    faulty = {place[0] for finding in scene.findings for place in finding.places} | {
        finding.rank for finding in scene.findings
    }
    nodes = {}
    for position in geometry.positions:
        rank = int(rank_at[position])
        style: dict[str, Any] = {} if rank in active else {"color": "#BBBBBB", "fontcolor": "#888888"}
        style |= {"color": FAULT, "penwidth": 2} if rank in faulty else {}
        style |= {"fillcolor": "#F0E442"} if rank == view.rank else {}
        style |= {"fontsize": 7} if rank > 999 else {}
        nodes[position] = canvas.node(corner + geometry.point(position), label=rank, **style)

    busiest = set()
    if frame.loads and _sharing(frame) > 1.001:
        top = frame.loads.load > frame.loads.load.max() * 0.999
        busiest = {
            frozenset(ends) for ends in zip(frame.loads.a[top].tolist(), frame.loads.b[top].tolist(), strict=True)
        }
    for a, b in geometry.neighbours():
        busy = frozenset((a, b)) in busiest
        pieces, wraps = geometry.curves(a, b, 0)
        width = min(9, round(1.5 + 1.5 * _sharing(frame), 1)) if busy else 1
        for piece in pieces:
            style = {"style": "dashed"} if wraps and not busy else {}
            canvas.curve(
                corner + piece, nodes[a], nodes[b], color=_BUSY_LINK if busy else _LINK, penwidth=width, **style
            )

    parts = sorted({arrow.part for arrow in shown})
    for arrow in shown:
        a, b = int(scene.positions[arrow.src]), int(scene.positions[arrow.dst])
        lane = parts.index(arrow.part)
        # Parts bow to alternate sides, and further pairs less far, so that none hides another.
        pieces, wraps = geometry.curves(a, b, (-1) ** lane * (1 - 0.22 * (lane // 2 % 3)))
        ends = f"{arrow.src} {'<->' if arrow.both_ways else '->'} {arrow.dst}"
        tooltip = f"{ends}, {scene.part_word} {arrow.part}: {counted(arrow.chunks, 'chunk')}"
        style = {"color": COLOURS[arrow.part % len(COLOURS)], "tooltip": tooltip} | (
            {"style": "dashed"} if wraps else {}
        )
        for index, piece in enumerate(pieces):
            heads = (arrow.both_ways and index == 0, index == len(pieces) - 1)
            canvas.curve(corner + piece, nodes[a], nodes[b], heads, **style)
