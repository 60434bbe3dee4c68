"""One self-contained page. Its script and styles are the files in assets/; its data is packed columns."""

import base64
import html
import json
import re
import zlib
from collections.abc import Sequence
from importlib.resources import files
from typing import Any

import numpy as np

from swingc.arrays import Ints
from swingc.backends.palette import COLOURS
from swingc.cost.model import Cost, Speeds
from swingc.findings import with_kind
from swingc.frontend.view import View
from swingc.pictures.geometry import PITCH, Geometry
from swingc.pictures.listing import Listing
from swingc.pictures.scene import Frame, Scene

_SCRIPTS = ("data.js", "torus.js", "details.js", "page.js")
LOAD_UNIT = 64  # loads are stored in this fraction of a chunk, since paths split


def _packed(**columns: Ints) -> dict[str, Any]:
    """Differences of 32-bit integers, which repeat, deflated and in base 64."""
    table = np.diff(np.array(list(columns.values()), np.int64).clip(-(2**30), 2**30 - 1), axis=1, prepend=0)
    return {"columns": list(columns), "data": base64.b64encode(zlib.compress(table.astype("<i4").tobytes())).decode()}


def _cost(cost: Cost, speeds: Speeds) -> dict[str, float]:
    """Time is linear in the size, so two figures give it for every size that the page offers."""
    times = {"latencyUs": speeds.latency_us(cost), "usPerByte": speeds.transfer_us(cost, 1)}
    return {"hops": cost.hops} | {name: float(f"{time:.9g}") for name, time in times.items()}


def _frame(frame: Frame, speeds: Speeds) -> dict[str, Any]:
    step, loads, none = frame.step, frame.loads, np.zeros(0, np.int64)
    a, b, load = (loads.a, loads.b, np.rint(loads.load * LOAD_UNIT)) if loads else (none, none, none)
    return {
        "number": frame.number,
        "op": step.op,
        "largest": frame.largest,
        "cost": _cost(frame.cost, speeds),
        "rows": _packed(
            src=step.src, dst=step.dst, start=step.start, count=step.count, part=step.part, terms=frame.terms
        ),
        "links": _packed(a=a, b=b, load=load),
    }


def _listing(listing: Listing) -> dict[str, Any]:
    tables = {name: _packed(**columns) for name, columns in listing.tables().items()}
    return {"types": listing.instruction_names, **tables}


def _scene(scene: Scene, speeds: Speeds) -> dict[str, Any]:
    return {
        "name": scene.name,
        "collective": scene.collective,
        "chunks": scene.chunks,
        "root": scene.root,
        "parts": scene.parts,
        "partWord": scene.part_word,
        "steps": scene.steps,
        "cost": scene.cost and _cost(scene.cost, speeds),
        "positions": _packed(values=scene.positions),
        "owners": None if scene.owners is None else _packed(values=scene.owners),
        "frames": [_frame(frame, speeds) for frame in scene.frames],
        "findings": [{"text": with_kind(each), "rank": each.rank, "places": each.places} for each in scene.findings],
        "program": scene.listing and _listing(scene.listing),
    }


def html_text(scenes: Sequence[Scene], view: View, notes: Sequence[str], speeds: Speeds, size: int) -> str:
    geometry = Geometry(scenes[0].dims)
    layout = {name: getattr(geometry, name) for name in ("sides", "width", "height", "margin")}
    data = {
        "scenes": [_scene(scene, speeds) for scene in scenes],
        "geometry": layout | {"steps": geometry.steps.tolist(), "ringRadius": geometry.ring_radius, "pitch": PITCH},
        "view": {"part": view.part, "rank": view.rank, "chunk": view.chunk},
        "size": size,
        "colours": COLOURS,
        "loadUnit": LOAD_UNIT,
        "notes": notes,
    }
    assets = files("swingc.pictures") / "assets"
    fillings = {
        "title": html.escape(scenes[0].title),
        "style": (assets / "page.css").read_text(encoding="utf-8"),
        "script": "".join((assets / name).read_text(encoding="utf-8") for name in _SCRIPTS),
        # No "<" is left in the data, so no name can close its element.
        "data": json.dumps(data, separators=(",", ":")).replace("<", "\\u003c"),
    }
    return re.sub(r"\{\{(\w+)\}\}", lambda slot: fillings[slot[1]], (assets / "page.html").read_text(encoding="utf-8"))
