"""Times writing and checking MSCCL++ plans, as whole commands: python benchmarks/plans.py"""

import argparse
import tempfile
from pathlib import Path

from measure import SWINGC, machine, markdown_table, measure

REQUESTS = [
    "--dims 4x4",
    "--dims 16x16",
    "--dims 32x32",
    "--dims 8x8x8",
    "--dims 16x16 --algorithm bucket",
    "--dims 16x16 --collective allgather",
]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    repeats = parser.parse_args().repeats
    rows: list[tuple[object, ...]] = [("request", "file", "write and check", "read and check")]
    with tempfile.TemporaryDirectory() as name:
        path = Path(name) / "a.plan.json"
        for request in REQUESTS:
            written = measure([*SWINGC, "compile", *request.split(), "-o", path.name], path.parent, repeats)
            read = measure([*SWINGC, "verify", path.name], path.parent, repeats)
            rows.append((f"`{request}`", f"{path.stat().st_size / 2**20:.1f} MiB", written, read))
    print(f"{markdown_table(rows)}\n\nMedians of {repeats} runs on {machine()}.")


if __name__ == "__main__":
    main()
