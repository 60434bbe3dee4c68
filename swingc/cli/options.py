"""Options that several commands share, and the groups in which --help shows them."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

from swingc.targets.table import NO_RUNTIME, RUNTIMES

SCHEDULE, RUNTIME, CALL = "The schedule", "The runtime", "The call"
OUTPUT, NETWORK, PICTURES = "Output", "The network", "Pictures"


def option(group: str, help: str, *names: str, metavar: str | None = None, **more: Any) -> Any:
    return Option(*names, help=help, metavar=metavar, rich_help_panel=group, **more)


_RUNTIMES = ", ".join(RUNTIMES)

Collective = Annotated[
    str, option(SCHEDULE, "allreduce, reduce-scatter, allgather, alltoall, broadcast or reduce.", metavar="NAME")
]
Root = Annotated[int, option(SCHEDULE, "The root of a broadcast or reduce.", metavar="N")]
Ports = Annotated[str, option(SCHEDULE, "Use all of a rank's ports, or only N.", metavar="all|N")]
Rounding = Annotated[
    bool,
    option(SCHEDULE, "Let auto pick schedules whose ranks get different float bits.", "--allow-rank-rounding"),
]
PowerOfTwo = Annotated[
    bool, option(SCHEDULE, "Use a chunk count that divides power-of-two buffers.", "--power-of-two-chunks")
]
RankMap = Annotated[Path | None, option(SCHEDULE, "A table of each rank's coordinates.", metavar="FILE")]

Runtime = Annotated[str, option(RUNTIME, f"The runtime to write for: {_RUNTIMES}.", metavar="NAME")]
AnyRuntime = Annotated[
    str | None, option(RUNTIME, f"Whose rules apply: {_RUNTIMES}; {NO_RUNTIME} for the program alone.", metavar="NAME")
]
Instances = Annotated[int | None, option(RUNTIME, "Replicate the program over N sets of channels.", metavar="N")]
Proto = Annotated[str | None, option(RUNTIME, "The protocol: Simple or LL; LL128 at your own risk.", metavar="NAME")]

Placement = Annotated[
    bool | None,
    option(CALL, "Whether input and output share a buffer.", "--in-place/--out-of-place", show_default=False),
]
Dtype = Annotated[str, option(CALL, "The element type, such as float16 or int32.", metavar="TYPE")]

Json = Annotated[bool, option(OUTPUT, "Print the result as JSON.", "--json")]
Outputs = Annotated[
    list[str] | None,
    option(
        OUTPUT,
        "Write this file, in the format of its suffix; - is standard output. May repeat.",
        "-o",
        "--output",
        metavar="FILE",
    ),
]

Topology = Annotated[str, option(NETWORK, "torus, mesh, hyperx, hx2mesh, hx4mesh or fattree.", metavar="NAME")]
Bandwidth = Annotated[str, option(NETWORK, "Of one link: one figure, or one for each side.", metavar="RATE")]
LinkLatency = Annotated[str, option(NETWORK, "For each link crossed; may differ by side.", metavar="TIME")]
HopLatency = Annotated[str, option(NETWORK, "For each switch crossed; may differ by side.", metavar="TIME")]
MessageCost = Annotated[str, option(NETWORK, "For each message that a rank sends in a step.", metavar="TIME")]
BANDWIDTH, LINK_LATENCY, HOP_LATENCY, MESSAGE_COST = "400Gb/s", "100ns", "300ns", "0ns"

Steps = Annotated[str | None, option(PICTURES, "Only these steps, such as 0-3,7.", metavar="LIST")]
Part = Annotated[int | None, option(PICTURES, "Only this part, or this channel of a program.", metavar="N")]
Rank = Annotated[int | None, option(PICTURES, "Only this rank's messages.", metavar="N")]
Chunk = Annotated[int | None, option(PICTURES, "Only this chunk's tree.", metavar="N")]
Versus = Annotated[str | None, option(PICTURES, "Draw this algorithm too; none for a page alone.", metavar="NAME")]
