"""Times messages on SimGrid's own torus. benchmarks/model.py runs this with a Python that has SimGrid 3.32.

It reads JSON: `sides`, each side's `gbps`, `hop_us`, `ends_us`, and `steps`, each a list of [src, dst, bytes].
It prints microseconds. Routing and the sharing of links are SimGrid's, and no barrier separates the steps: a rank
goes on when its own messages have ended, and a message starts when both of its ends have reached it.
"""

import json
import math
import os
import re
import sys
from typing import Any

import simgrid

# SimGrid counts whole bytes, and its clock is coarse for nanoseconds. So a microsecond is played as a second.
UNITS_IN_A_BYTE = 1_000_000
PLAIN_FLOWS = ["--cfg=network/model:CM02", "--cfg=network/TCP-gamma:0", "--cfg=network/crosstraffic:0"]


def torus(engine: Any, sides: list[int], gbps: list[float], hop_us: float) -> list[Any]:
    """The hosts in row-major order."""
    hosts = []

    def add_host(zone: Any, coordinates: list[int], number: int) -> tuple[Any, None]:
        hosts.append(zone.create_host(f"rank{number}", 1).seal())
        return hosts[-1].netpoint, None

    callbacks = simgrid.ClusterCallbacks(add_host, None, None)
    duplex = simgrid.Link.SharingPolicy.SPLITDUPLEX
    simgrid.NetZone.create_torus_zone("torus", None, sides[::-1], callbacks, 1, hop_us, duplex).seal()
    strides = [math.prod(sides[axis + 1 :]) for axis in range(len(sides))]
    for link in engine.all_links:
        if ends := re.search(r"from_(\d+)_to_(\d+)", link.name):
            apart = abs(int(ends[1]) - int(ends[2]))
            axis = next(axis for axis, stride in enumerate(strides) if apart >= stride)
            link.set_bandwidth(gbps[axis] * 125 * UNITS_IN_A_BYTE)
    return hosts


def main() -> None:
    job = json.load(sys.stdin)
    engine = simgrid.Engine(["replay", "--log=root.thresh:error", *PLAIN_FLOWS])
    hosts = torus(engine, job["sides"], job["gbps"], job["hop_us"])
    work: list[dict[int, list[tuple[int, int, float]]]] = [{} for _ in hosts]
    for number, messages in enumerate(job["steps"]):
        for src, dst, size in messages:
            for rank in (src, dst):
                work[rank].setdefault(number, []).append((src, dst, size))
    finished = []

    def play(rank: int) -> None:
        for number, messages in work[rank].items():
            simgrid.this_actor.sleep_for(job["ends_us"])
            pending = []
            for src, dst, size in messages:
                box = simgrid.Mailbox.by_name(f"{number}:{src}:{dst}")
                pending.append(
                    (box.put_async(rank, round(size * UNITS_IN_A_BYTE)),) if src == rank else box.get_async()
                )
            for transfer, *_ in pending:
                transfer.wait()
        finished.append(rank)

    for rank, host in enumerate(hosts):
        simgrid.Actor.create(f"rank{rank}", host, play, rank)
    engine.run()
    if len(finished) < len(hosts):
        sys.exit("some ranks never finished")
    print(simgrid.Engine.clock, flush=True)
    os._exit(0)  # without tearing the simulation down


if __name__ == "__main__":
    main()
