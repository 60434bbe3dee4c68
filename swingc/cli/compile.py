"""swingc compile."""

import json
import re
import sys
from typing import TYPE_CHECKING, Annotated

from typer import Option

from swingc.cli import options as o
from swingc.cli.output import STANDARD_OUTPUT, plan_outputs, warn, write_outputs
from swingc.jobs.formats import FORMATS, format_of
from swingc.words import shape_text

if TYPE_CHECKING:
    from swingc.frontend.request import Request

_ALGORITHMS = (
    "swing-bw, swing-lat, recdoub-bw, recdoub-lat, mirrored-recdoub-bw, mirrored-recdoub-lat, bucket, ring, "
    "swing-hybrid, trivance-bw, trivance-lat, mix:RECIPE, or auto with --size."
)


def compile(
    dims: o.Dims,
    collective: o.Collective = "allreduce",
    algorithm: Annotated[str, Option(metavar="NAME", help=_ALGORITHMS)] = "swing-bw",
    runtime: o.Runtime = "azure",
    in_place: Annotated[bool, Option("--in-place/--out-of-place", help="The calls that the XML serves.")] = True,
    root: o.Root = 0,
    ports: o.Ports = "all",
    instances: o.Instances = 1,
    proto: o.Proto = None,
    min_bytes: Annotated[str, Option(metavar="BYTES", help="The minBytes of the XML.")] = "0",
    max_bytes: Annotated[
        str | None,
        Option(
            metavar="BYTES",
            help="The maxBytes of the XML; 0 is no limit. By default as large as modest scratch allows.",
        ),
    ] = None,
    size: Annotated[
        str | None, Option(metavar="BYTES", help="The call size for auto to choose by, such as 2MiB.")
    ] = None,
    allow_rank_rounding: o.Rounding = False,
    power_of_two_chunks: o.PowerOfTwo = False,
    rank_map: o.RankMap = None,
    output: o.Outputs = None,
    format: Annotated[
        str | None, Option(metavar="NAME", help="xml, json, dot, svg or html, where no suffix says.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Build and verify, and neither lower nor write.")] = False,
    json_output: o.Json = False,
    topology: o.Topology = "torus",
    bandwidth: o.Bandwidth = o.BANDWIDTH,
    link_latency: o.LinkLatency = o.LINK_LATENCY,
    hop_latency: o.HopLatency = o.HOP_LATENCY,
    message_cost: o.MessageCost = o.MESSAGE_COST,
    steps: o.Steps = None,
    part: o.Part = None,
    rank: o.Rank = None,
    chunk: o.Chunk = None,
    versus: o.Versus = None,
) -> None:
    """Build a schedule, prove it, and write it."""
    from swingc.cli.summary import facts, summary_lines, warnings
    from swingc.frontend.network import Network
    from swingc.frontend.request import Request
    from swingc.frontend.view import View
    from swingc.jobs.candidates import Candidates
    from swingc.jobs.compile import Build

    given = locals()
    request = Request.of(**{name: given[name] for name in Request.model_fields})
    network = Network(
        topology=topology,
        bandwidth=bandwidth,
        link_latency=link_latency,
        hop_latency=hop_latency,
        message_cost=message_cost,
    )
    view = View(steps=steps, part=part, rank=rank, chunk=chunk, versus=versus)
    names = output or [_default_name(request, format_of("", format or "xml"))]
    planned = {} if dry_run else plan_outputs(names, format, FORMATS, json_output, [rank_map])
    build = Build(Candidates(request, rank_map, network), list(planned.values()))
    write_outputs(planned, lambda format: build.content(format, view))
    if json_output:
        print(json.dumps(facts(build, planned)))
    else:
        print(*summary_lines(build, planned), sep="\n", file=sys.stderr if STANDARD_OUTPUT in planned else sys.stdout)
    for warning in warnings(build, planned):
        warn(warning)
    for note in build.notes:
        warn(note, "note")


def _default_name(request: "Request", format: str) -> str:
    words = [re.sub(r"[^\w.-]", "-", request.algorithm)[:100], request.collective, shape_text(request.dims)]
    words += [f"root{request.root}"] * bool(request.root) + ["outofplace"] * (not request.in_place)
    words += [request.runtime] * (request.runtime != "azure")
    return f"{'_'.join(words)}.{format}"
