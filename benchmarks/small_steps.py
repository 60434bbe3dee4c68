"""Times `verify` on files of many small steps, and on files with ten times as many.

A step should cost what it moves, so the second time should be about ten times the first.
"""

import argparse
import json
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measure import machine, markdown_table

import swingc

Move = tuple[str, list[int], list[int], int]  # op, senders, receivers, chunk


def schedule_text(moves: list[Move], chunks: int) -> str:
    head = {"format": "swingc-schedule", "version": 1, "algorithm": "own", "collective": "allreduce"}
    steps = [
        {"op": op, "src": src, "dst": dst}
        | {name: [value] * len(src) for name, value in (("start", chunk), ("count", 1), ("part", 0), ("turn", 1))}
        for op, src, dst, chunk in moves
    ]
    return json.dumps(head | {"dims": [2], "root": 0, "chunks": chunks, "parts": 1, "steps": steps})


def evens_first(chunks: int) -> list[int]:
    """An order in which no finished chunk joins its neighbour until half are done, so the state grows."""
    return [*range(0, chunks, 2), *range(1, chunks, 2)]


def sums_then_copies(steps: int) -> str:
    order = evens_first(steps // 2)
    moves = [("reduce", [1], [0], chunk) for chunk in order] + [("copy", [0], [1], chunk) for chunk in order]
    return schedule_text(moves, steps // 2)


def exchanges(steps: int) -> str:
    return schedule_text([("reduce", [0, 1], [1, 0], chunk) for chunk in evens_first(steps)], steps)


def step_text(number: int, kind: str, chunk: int, waits_for: int | None = None) -> str:
    depid, deps = (-1, -1) if waits_for is None else (0, waits_for)
    return (
        f'<step s="{number}" type="{kind}" srcbuf="i" srcoff="{chunk}" dstbuf="i" dstoff="{chunk}" cnt="1" '
        f'depid="{depid}" deps="{deps}" hasdep="1"/>'
    )


def chain(steps: int) -> str:
    """A broadcast along a line of ranks, 50 chunks long. One block of a rank receives, and another sends."""
    ranks, chunks = steps // 100, 50
    lines = [
        f'<algo name="chain" proto="LL" nchannels="1" nchunksperloop="{chunks}" ngpus="{ranks}" coll="broadcast" '
        'inplace="1" outofplace="0" minBytes="0" maxBytes="1048576">'
    ]
    for rank in range(ranks):
        lines.append(f'<gpu id="{rank}" i_chunks="{chunks}" o_chunks="{chunks}" s_chunks="0">')
        lines.append(f'<tb id="0" send="-1" recv="{rank - 1}" chan="0">')
        lines += [step_text(chunk, "r", chunk) for chunk in range(chunks) if rank]
        if rank + 1 < ranks:
            lines.append(f'</tb>\n<tb id="1" send="{rank + 1}" recv="-1" chan="0">')
            lines += [step_text(chunk, "s", chunk, chunks - 1 if rank else None) for chunk in range(chunks)]
        lines.append("</tb>\n</gpu>")
    return "\n".join([*lines, "</algo>"])


FILES: list[tuple[str, str, Callable[[int], str]]] = [
    ("JSON, sums and then copies", "case.json", sums_then_copies),
    ("JSON, exchanges", "case.json", exchanges),
    ("XML, a chain of ranks", "case.xml", chain),
]


def cpu_seconds(path: Path, text: str) -> float:
    path.write_text(text)
    start = time.process_time()
    if findings := swingc.verify(path).findings:
        raise SystemExit(str(findings[0]))
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=10_000, help="in the smaller file")
    steps = parser.parse_args().steps
    rows = [["file", f"{steps:,} steps", f"{10 * steps:,} steps", "ratio"]]
    with tempfile.TemporaryDirectory() as folder:
        for title, name, make in FILES:
            _warm_up, few, many = (cpu_seconds(Path(folder, name), make(size)) for size in (200, steps, 10 * steps))
            rows.append([title, f"{few:.2f} s", f"{many:.2f} s", f"{many / few:.1f}"])
    print(f"CPU time on {machine()}\n\n{markdown_table(rows)}")


if __name__ == "__main__":
    main()
