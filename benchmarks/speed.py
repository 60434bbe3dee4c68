"""Prints the time and memory of whole swingc processes beside their targets.

    python benchmarks/speed.py [--repeats N] [--peer-python PYTHON]

The peer, msccl-tools, is timed too if PYTHON (by default this one) can import it.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import SWINGC, Usage, machine, markdown_table, measure

# job, arguments, target in seconds, target in MiB
JOBS = [
    ("`--help`", "--help", 0.3, None),
    ("XML, 4x4", "compile --dims 4x4 -o 4.xml", 0.6, None),
    ("XML, 16x16", "compile --dims 16x16 -o 16.xml", 1.7, None),
    ("XML, 32x32", "compile --dims 32x32 --runtime rccl -o 32.xml", 10, 1024),
    ("`verify` of that file", "verify 32.xml", 10, 1024),
    ("`--dry-run`, 64x64", "compile --dims 64x64 --dry-run", None, None),
    ("`--dry-run`, 128x128", "compile --dims 128x128 --dry-run", 10, 2048),
    ("`--dry-run`, 16x20x28", "compile --dims 16x20x28 --dry-run", 60, 4096),
    ("JSON, 64x64", "compile --dims 64x64 -o 64.json", 10, None),
    ("`verify` of that JSON", "verify 64.json", None, None),
    ("`compare`, 64x64", "compare --dims 64x64", 20, None),
    ("`compare`, 128x128", "compare --dims 128x128", 120, 4096),
    ("HTML, 64x64", "compile --dims 64x64 -o 64.html", None, None),
]


def verdict(usage: Usage, seconds: float | None, mebibytes: int | None) -> tuple[str, str]:
    if seconds is None:
        return "", ""
    met = usage.seconds <= seconds and usage.mebibytes <= (mebibytes or float("inf"))
    return f"{seconds} s" + (f", {mebibytes} MiB" if mebibytes else ""), "yes" if met else "NO"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--peer-python", default=sys.executable)
    options = parser.parse_args()
    rows, used = [("job", "measured", "target", "met")], {}
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for job, arguments, seconds, mebibytes in JOBS:
            used[job] = measure([*SWINGC, *arguments.split()], folder, options.repeats)
            rows.append((job, str(used[job]), *verdict(used[job], seconds, mebibytes)))
        growth = used["`--dry-run`, 128x128"].seconds / used["`--dry-run`, 64x64"].seconds
        rows.append(("`--dry-run`, 128x128 over 64x64", f"{growth:.1f}x", "10x", "yes" if growth <= 10 else "NO"))
        page = (folder / "64.html").stat().st_size / 2**20
        rows.append(("size of that page", f"{page:.2f} MiB", "10 MiB", "yes" if page < 10 else "NO"))
        if subprocess.run([options.peer_python, "-c", "import msccl.language"], capture_output=True).returncode:
            print("msccl-tools cannot be imported, so the peer is not timed.\n")
        else:
            script = str(Path(__file__).resolve().with_name("mscclang_swing.py"))
            peer = measure([options.peer_python, script, "16", "peer.xml"], folder, 1)
            gain = peer.seconds / used["XML, 16x16"].seconds
            rows.append(("msccl-tools, XML, 16x16", str(peer), "", ""))
            rows.append(("its time over swingc's", f"{gain:.0f}x", "25x", "yes" if gain >= 25 else "NO"))
    print(f"{markdown_table(rows)}\n\nMedians of {options.repeats} runs on {machine()}.")
    return any(row[-1] == "NO" for row in rows)


if __name__ == "__main__":
    sys.exit(main())
