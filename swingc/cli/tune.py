"""swingc tune."""

from pathlib import Path
from typing import Annotated

from typer import Option

from swingc.cli import options as o
from swingc.cli.output import table, warn
from swingc.targets.table import RUNTIMES
from swingc.targets.window import Window
from swingc.words import size_text


def tune(
    dims: o.Dims,
    output: Annotated[Path, Option("-o", "--output", metavar="DIR", help="The folder to write.")],
    collective: o.Collective = "allreduce",
    runtime: o.Runtime = "azure",
    root: o.Root = 0,
    ports: o.Ports = "all",
    instances: o.Instances = 1,
    proto: o.Proto = "Simple",
    allow_rank_rounding: o.Rounding = False,
    rank_map: o.RankMap = None,
    topology: o.Topology = "torus",
    bandwidth: o.Bandwidth = o.BANDWIDTH,
    link_latency: o.LinkLatency = o.LINK_LATENCY,
    hop_latency: o.HopLatency = o.HOP_LATENCY,
    message_cost: o.MessageCost = o.MESSAGE_COST,
    json_output: o.Json = False,
) -> None:
    """Write the best file for every size, with a script that loads them."""
    from swingc.frontend.network import Network
    from swingc.jobs import tune as job

    manifest = job.tune(
        dims,
        output,
        collective,
        runtime=runtime,
        root=root,
        ports=ports,
        instances=instances,
        proto=proto,
        allow_rank_rounding=allow_rank_rounding,
        rank_map=rank_map,
        network=Network(
            topology=topology,
            bandwidth=bandwidth,
            link_latency=link_latency,
            hop_latency=hop_latency,
            message_cost=message_cost,
        ),
    )
    if json_output:
        print(manifest.model_dump_json())
    else:
        rows = [["file", "calls", "count multiple", "algorithm", "modelled time"]]
        for window in manifest.windows:
            size, time = next(iter(window.predicted_time_us.items()))
            calls = str(Window(window.min_bytes, window.max_bytes))
            rows.append(
                [window.file, calls, str(window.chunks), window.algorithm, f"{time:.1f} us at {size_text(size)}"]
            )
        print(table(rows, left=(0, 1, 3, 4)))
        deployment = RUNTIMES[manifest.runtime].target.deployment(manifest.runtime)
        print(f"\n{deployment.instructions(output, manifest.log_line, manifest.test_command)}")
    for warning in manifest.warnings:
        warn(warning)
