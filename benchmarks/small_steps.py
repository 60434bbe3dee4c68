"""Times `verify` on files of many small steps, and on files with ten times as many.

A step should cost what it moves, so the second time should be about ten times the first.
"""

import argparse
import json
import statistics
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from measure import machine, markdown_table

import swingc

Block = tuple[int, int, list[str]]  # send peer, receive peer, steps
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
    """It may wait for a step of block 0."""
    depid, deps = (-1, -1) if waits_for is None else (0, waits_for)
    return (
        f'<step s="{number}" type="{kind}" srcbuf="i" srcoff="{chunk}" dstbuf="i" dstoff="{chunk}" cnt="1" '
        f'depid="{depid}" deps="{deps}" hasdep="1"/>'
    )


def program_text(collective: str, chunks: int, ranks: list[list[Block]]) -> str:
    lines = [
        f'<algo name="own" proto="Simple" nchannels="1" nchunksperloop="{chunks}" ngpus="{len(ranks)}" '
        f'coll="{collective}" inplace="1" outofplace="0" minBytes="0" maxBytes="1048576">'
    ]
    for rank, blocks in enumerate(ranks):
        lines.append(f'<gpu id="{rank}" i_chunks="{chunks}" o_chunks="{chunks}" s_chunks="0">')
        for number, (send, recv, steps) in enumerate(blocks):
            lines += [f'<tb id="{number}" send="{send}" recv="{recv}" chan="0">', *steps, "</tb>"]
        lines.append("</gpu>")
    return "\n".join([*lines, "</algo>"])


def chain(steps: int) -> str:
    """Each rank of a line receives 50 chunks in one block, and then passes them on in another."""
    ranks, chunks = steps // 100, range(50)
    receives = [step_text(chunk, "r", chunk) for chunk in chunks]
    first, later = ([step_text(chunk, "s", chunk, wait) for chunk in chunks] for wait in (None, chunks[-1]))
    middle: list[list[Block]] = [[(-1, rank - 1, receives), (rank + 1, -1, later)] for rank in range(1, ranks - 1)]
    return program_text("custom", len(chunks), [[(1, -1, first)], *middle, [(-1, ranks - 2, receives)]])


def echoes(steps: int) -> str:
    """Each even rank gets its chunks back from the next. Only those messages order its two blocks."""
    chunks = range(10)
    sends, receives = ([step_text(chunk, kind, chunk) for chunk in chunks] for kind in "sr")
    echo = [step_text(2 * chunk + nth, kind, chunk) for chunk in chunks for nth, kind in enumerate("rs")]
    ranks: list[list[Block]] = []
    for rank in range(0, steps // 20, 2):
        ranks += [[(rank + 1, -1, sends), (-1, rank + 1, receives)], [(rank, rank, echo)]]
    return program_text("custom", len(chunks), ranks)


FILES: list[tuple[str, str, Callable[[int], str]]] = [
    ("JSON, sums and then copies", "case.json", sums_then_copies),
    ("JSON, exchanges", "case.json", exchanges),
    ("XML, a chain of ranks", "case.xml", chain),
    ("XML, pairs of ranks", "case.xml", echoes),
]


def cpu_seconds(path: Path, text: str) -> float:
    path.write_text(text)
    start = time.process_time()
    # Too many ranks for a runtime to load stop no other check.
    if faults := [finding for finding in swingc.verify(path).findings if finding.kind != "load"]:
        raise SystemExit(str(faults[0]))
    return time.process_time() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=10_000, help="in the smaller file")
    steps = parser.parse_args().steps
    rows = [["file", f"{steps:,} steps", f"{10 * steps:,} steps", "ratio"]]
    with tempfile.TemporaryDirectory() as folder:
        for title, name, make in FILES:
            # The machine's speed drifts, so the small file runs five times before the large one, and five after.
            sizes = [200, *[steps] * 5, 10 * steps, *[steps] * 5]
            _warm_up, *times = (cpu_seconds(Path(folder, name), make(size)) for size in sizes)
            many, few = times.pop(5), statistics.mean(times)
            rows.append([title, f"{few:.2f} s", f"{many:.2f} s", f"{many / few:.1f}"])
    print(f"CPU time on {machine()}\n\n{markdown_table(rows)}")


if __name__ == "__main__":
    main()
