"""A Graphviz graph in which every position is given, so that any Graphviz draws it alike."""

import re

import numpy as np

from swingc.arrays import Floats

_ARROW = 5.5  # points
_CHARACTER_WIDTH = 0.56  # of the font size, on average


def quote(text: object) -> str:
    """A DOT string that shows as typed: Graphviz would read backslashes and entities in it."""
    shown = re.sub("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", "\ufffd", str(text))
    return '"' + shown.replace("\\", "\\\\").replace('"', '\\"').replace("&", "&amp;") + '"'


def _attributes(attributes: dict[str, object]) -> str:
    return "[" + " ".join(f"{name}={quote(value)}" for name, value in attributes.items()) + "]"


def _place(point: Floats | tuple[float, float]) -> str:
    return f"{round(point[0], 1) + 0.0:g},{round(-point[1], 1) + 0.0:g}"


class Canvas:
    """Coordinates are in points, with y downward."""

    def __init__(self) -> None:
        self._lines: list[str] = []

    def node(self, point: Floats | tuple[float, float], **attributes: object) -> str:
        name = f"n{len(self._lines)}"
        self._lines.append(f"  {name} {_attributes({'pos': _place(point) + '!'} | attributes)};")
        return name

    def text(
        self, x: float, y: float, text: str, size: float = 11, colour: str = "#222222", centred: bool = False
    ) -> None:
        """One line, from x rightward or centred on it."""
        width = max(1, len(text)) * size * _CHARACTER_WIDTH
        label = quote(text) if centred else quote(text)[:-1] + '\\l"'
        style = {"shape": "box", "style": "", "color": "none", "margin": 0, "fontsize": size, "fontcolor": colour}
        self.node((x + (not centred) * width / 2, y), width=round(width / 72, 2), height=round(size / 60, 2), **style)
        self._lines[-1] = self._lines[-1].removesuffix("];") + f" label={label}];"

    def curve(
        self, points: Floats, tail: str, head: str, arrows: tuple[bool, bool] = (False, False), **attributes: object
    ) -> None:
        """A smooth line through the points, with an arrow at its start, its end, both or neither."""
        if len(points) < 2:
            return
        travelled = np.append(0, np.hypot(*np.diff(points, axis=0).T).cumsum())
        arrow = min(_ARROW, travelled[-1] / 3)
        first, last = arrow * arrows[0], travelled[-1] - arrow * arrows[1]

        def at(distance: Floats) -> Floats:
            return np.stack([np.interp(distance, travelled, points[:, axis]) for axis in (0, 1)], axis=1)

        knots = np.linspace(first, last, 2 + min(5, int(travelled[-1] / 35)))
        ahead, behind = np.minimum(knots + 1, last), np.maximum(knots - 1, first)
        tangents = (at(ahead) - at(behind)) / (ahead - behind)[:, None] * (knots[1] - knots[0]) / 3
        controls = np.stack([at(knots) - tangents, at(knots), at(knots) + tangents], axis=1).reshape(-1, 2)[1:-1]
        tips = [f"s,{_place(points[0])}"] * arrows[0] + [f"e,{_place(points[-1])}"] * arrows[1]
        direction = ("none", "back", "forward", "both")[arrows[0] + 2 * arrows[1]]
        drawn: dict[str, object] = {"pos": " ".join([*tips, *map(_place, controls)]), "dir": direction}
        self._lines.append(f"  {tail} -> {head} {_attributes(drawn | attributes)};")

    def dot(self, title: str) -> str:
        return "\n".join(
            [
                "digraph swingc {",
                f"  graph [layout=nop2 outputorder=edgesfirst bgcolor=white pad=0.2 tooltip={quote(title)}];",
                "  node [shape=circle fixedsize=true width=0.305 fontname=Helvetica fontsize=9 style=filled "
                'fillcolor=white color="#555555" penwidth=0.8];',
                "  edge [arrowsize=0.5 penwidth=1.3];",
                *self._lines,
                "}\n",
            ]
        )
