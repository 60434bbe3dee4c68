"""swingc render."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from swingc.cli import options as o
from swingc.cli.output import STANDARD_OUTPUT, plan_outputs, warn, write_outputs
from swingc.jobs.formats import PICTURES, format_of


def render(
    file: Annotated[Path, Argument(metavar="FILE", help="MSCCL XML from any generator, or swingc's JSON.")],
    output: o.Outputs = None,
    dims: Annotated[
        str | None, Option(metavar="SHAPE", help="Lay the ranks on this torus; XML is a ring by default.")
    ] = None,
    format: Annotated[str | None, Option(metavar="NAME", help="dot, svg or html, where no suffix says.")] = None,
    steps: o.Steps = None,
    part: o.Part = None,
    rank: o.Rank = None,
    chunk: o.Chunk = None,
    versus: o.Versus = None,
    rank_map: o.RankMap = None,
    runtime: o.AnyRuntime = None,
    root: o.Root = 0,
    size: Annotated[str | None, Option(metavar="BYTES", help="The call size that a page opens with.")] = None,
    bandwidth: o.Bandwidth = o.BANDWIDTH,
    link_latency: o.LinkLatency = o.LINK_LATENCY,
    hop_latency: o.HopLatency = o.HOP_LATENCY,
    message_cost: o.MessageCost = o.MESSAGE_COST,
) -> None:
    """Draw a JSON schedule or any MSCCL XML, faulty or not."""
    from swingc.frontend.network import Network
    from swingc.frontend.view import View
    from swingc.jobs.render import drawing_of

    names = output or [f"{file.stem}.{format_of('', format or 'svg', PICTURES)}"]
    planned = plan_outputs(names, format, PICTURES, inputs=[file, rank_map])
    network = Network(
        bandwidth=bandwidth, link_latency=link_latency, hop_latency=hop_latency, message_cost=message_cost
    )
    view = View(steps=steps, part=part, rank=rank, chunk=chunk, versus=versus)
    drawing = drawing_of(file, dims, view, rank_map, runtime, root, network, size)
    write_outputs(planned, lambda format: [drawing.content(format)])
    if STANDARD_OUTPUT not in planned:
        print(f"wrote {', '.join(planned)}")
    for note in drawing.notes:
        warn(note, "note")
