"""Options that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Option

Dims = Annotated[str, Option("--dims", metavar="SHAPE", help="The torus, such as 16, 4x4 or 2x3x4.")]
Collective = Annotated[str, Option(metavar="NAME", help="allreduce, reduce-scatter, allgather, broadcast or reduce.")]
Runtime = Annotated[str, Option(metavar="NAME", help="The runtime whose limits apply: azure, msccl or rccl.")]
AnyRuntime = Annotated[str | None, Option(metavar="NAME", help="Apply this runtime's rules too: azure, msccl or rccl.")]
Root = Annotated[int, Option(metavar="N", help="The root of a broadcast or reduce.")]
Ports = Annotated[str, Option(metavar="all|1", help="Use all ports, or one.")]
Instances = Annotated[int, Option(metavar="N", help="Replicate the program over N sets of channels.")]
Proto = Annotated[str, Option(metavar="NAME", help="Simple, LL or LL128.")]
Rounding = Annotated[
    bool, Option("--allow-rank-rounding", help="Let auto pick schedules whose ranks round differently.")
]
PowerOfTwo = Annotated[
    bool, Option("--power-of-two-chunks", help="Use a chunk count that power-of-two buffers divide.")
]
RankMap = Annotated[Path | None, Option(metavar="FILE", help="A CSV or JSON table of each rank's coordinates.")]
Placement = Annotated[
    bool | None, Option("--in-place/--out-of-place", help="The placement of the call.", show_default=False)
]
Dtype = Annotated[str, Option(metavar="TYPE", help="The element type, such as float16 or int32.")]
Json = Annotated[bool, Option("--json", help="Print the result as JSON.")]
Outputs = Annotated[
    list[str] | None,
    Option(
        "-o",
        "--output",
        metavar="FILE",
        help="Write this file, in the format of its suffix; - is standard output. May repeat.",
    ),
]

Topology = Annotated[str, Option(metavar="NAME", help="torus, mesh, hyperx, hx2mesh, hx4mesh or fattree.")]
Bandwidth = Annotated[str, Option(metavar="RATE", help="Of one link.")]
LinkLatency = Annotated[str, Option(metavar="TIME", help="For each link crossed.")]
HopLatency = Annotated[str, Option(metavar="TIME", help="For each switch crossed.")]
MessageCost = Annotated[str, Option(metavar="TIME", help="For each message that a rank sends in a step.")]
BANDWIDTH, LINK_LATENCY, HOP_LATENCY, MESSAGE_COST = "400Gb/s", "100ns", "300ns", "0ns"

Steps = Annotated[str | None, Option(metavar="LIST", help="Pictures: only these steps, such as 0-3,7.")]
Part = Annotated[int | None, Option(metavar="N", help="Pictures: only this part, or channel of an XML file.")]
Rank = Annotated[int | None, Option(metavar="N", help="Pictures: only this rank's messages.")]
Chunk = Annotated[int | None, Option(metavar="N", help="Pictures: only this chunk's tree.")]
Versus = Annotated[str | None, Option(metavar="NAME", help="Pictures: draw this algorithm too; none for a page alone.")]
