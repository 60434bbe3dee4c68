"""swingc compare."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

from swingc.cli import options as o
from swingc.cli.output import STANDARD_OUTPUT, plan_outputs, table, warn, write_outputs
from swingc.errors import InputError
from swingc.words import shape_text, size_text

if TYPE_CHECKING:
    from swingc.cost.comparison import Table


def compare(
    dims: Annotated[str | None, Option(metavar="SHAPE", help="The shape, such as 64x64.")] = None,
    collective: Annotated[str | None, Option(metavar="NAME", help="As for compile; allreduce by default.")] = None,
    topology: o.Topology = "torus",
    algorithms: Annotated[str | None, Option(metavar="A,B", help="By default all that have names, and auto.")] = None,
    sizes: Annotated[str | None, Option(metavar="S,T", help="By default 32B to 512MiB, by fours.")] = None,
    schedule: Annotated[
        list[Path] | None, Option(metavar="FILE", help="Price this JSON schedule too. May repeat.")
    ] = None,
    bandwidth: o.Bandwidth = o.BANDWIDTH,
    link_latency: o.LinkLatency = o.LINK_LATENCY,
    hop_latency: o.HopLatency = o.HOP_LATENCY,
    message_cost: o.MessageCost = o.MESSAGE_COST,
    root: Annotated[int | None, Option(metavar="N", help="The root of a broadcast or reduce.")] = None,
    ports: o.Ports = "all",
    runtime: o.Runtime = "azure",
    allow_rank_rounding: o.Rounding = False,
    power_of_two_chunks: o.PowerOfTwo = False,
    rank_map: o.RankMap = None,
    plot: Annotated[str | None, Option(metavar="FILE", help="Draw goodput into a .png, .svg or .pdf file.")] = None,
    output: o.Outputs = None,
    csv_output: Annotated[bool, Option("--csv", help="Print the result as CSV.")] = False,
    json_output: o.Json = False,
) -> None:
    """Price algorithms on a network, at many sizes."""
    from swingc.backends.chart import CHART_FORMATS
    from swingc.frontend.network import Network
    from swingc.jobs import compare as job

    if json_output and csv_output:
        raise InputError("--json and --csv both print to standard output: write one with -o FILE")
    printed = [STANDARD_OUTPUT] * (json_output or csv_output)
    inputs = [rank_map, *(schedule or [])]
    planned = plan_outputs(output or [], None, job.OUTPUT_FORMATS, inputs=inputs)
    planned |= plan_outputs([plot] if plot else [], None, CHART_FORMATS, bool(printed), inputs)
    planned |= dict.fromkeys(printed, "json" if json_output else "csv")
    comparison = job.compare(
        dims,
        collective,
        algorithms=algorithms,
        sizes=sizes,
        schedules=schedule or (),
        network=Network(
            topology=topology,
            bandwidth=bandwidth,
            link_latency=link_latency,
            hop_latency=hop_latency,
            message_cost=message_cost,
        ),
        root=root,
        ports=ports,
        runtime=runtime,
        allow_rank_rounding=allow_rank_rounding,
        power_of_two_chunks=power_of_two_chunks,
        rank_map=rank_map,
    )
    write_outputs(planned, lambda format: [job.content(comparison, format)])
    if STANDARD_OUTPUT not in planned:
        print(*filter(None, (_times(comparison), _winners(comparison), _deficiencies(comparison))), sep="\n\n")
    for note in comparison.notes:
        warn(note, "note")


def _figure(value: float) -> str:
    return f"{value:.0f}" if value >= 1000 else f"{value:.1f}" if value >= 1 else f"{value:.2g}"


def _times(result: "Table") -> str:
    rows = [["", *map(size_text, result.sizes)]]
    rows += [[name, *map(_figure, pricing.time_us)] for name, pricing in result.algorithms.items()]
    rows.append(["lower bound", *map(_figure, result.lower_bound_us)])
    network = f"{shape_text(result.dims)} {result.topology}"
    return f"{result.collective} on a {network}: modelled time in microseconds\n\n{table(rows)}"


def _winners(result: "Table") -> str:
    best = [(result.algorithms[name], index) for index, name in enumerate(result.winners)]
    columns = {
        "size": [size_text(size) for size in result.sizes],
        "winner": list(result.winners),
        "goodput Gb/s": [_figure(pricing.goodput_gbps[index]) for pricing, index in best],
    }
    key = []
    if result.swing_gain:
        columns["Swing's gain"] = [f"{gain:.2f}x" for gain in result.swing_gain]
        key.append("Swing's gain is over the best rival.")
    if result.swing_gain_unmirrored and result.swing_gain_unmirrored != result.swing_gain:
        columns["unmirrored"] = [f"{gain:.2f}x" for gain in result.swing_gain_unmirrored]
        key.append("Unmirrored leaves out the mirrored rivals, as the paper does.")
    auto = result.algorithms.get("auto")
    if auto and auto.choices and all(auto.time_us):
        columns["auto's gain"] = [f"{pricing.time_us[index] / auto.time_us[index]:.2f}x" for pricing, index in best]
        columns["auto's choice"] = list(auto.choices)
        key.append("auto's is over the winner.")
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    left = [index for index, name in enumerate(columns) if name in ("winner", "auto's choice")]
    return f"{table(rows, left)}\n{' '.join(key)}".rstrip()


def _deficiencies(result: "Table") -> str:
    rows = [["deficiency", "latency", "bandwidth", "congestion", "steps", "busiest link"]]
    for name, pricing in result.algorithms.items():
        if link := pricing.busiest_link:
            ends = " -> ".join("switch" if end is None else str(end) for end in (link.src, link.dst))
            figures = (pricing.latency_deficiency, pricing.bandwidth_deficiency, pricing.congestion_deficiency)
            busiest = f"{ends} in step {link.step}: {link.share_of_vector:.3g}x the vector"
            rows.append([name, *(f"{figure:.3f}" for figure in figures), str(pricing.steps), busiest])
    return table(rows, left=(0, 5)) if len(rows) > 1 else ""
