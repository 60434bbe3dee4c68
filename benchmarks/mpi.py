"""Prints the time of swingc's MPI run beside MPI_Allreduce, from 1 KiB to 64 MiB.

python benchmarks/mpi.py [--dims 2]
"""

import argparse
import json
import shutil
import subprocess
import sysconfig
import tempfile
from pathlib import Path

from measure import SWINGC, machine, markdown_table

import swingc
from swingc.words import size_text


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--dims", default="2")
    compiled = swingc.compile(parser.parse_args().dims)
    mpiexec = shutil.which("mpiexec", path=sysconfig.get_path("scripts")) or "mpiexec"
    rows = [("size", "`MPI_Allreduce` (µs)", "JSON (µs)", "ratio", "XML (µs)", "ratio")]
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, "swing.json"), Path(folder, "swing.xml")]
        compiled.write(*files)
        for size in (1024 * 4**power for power in range(9)):
            results = []
            for file in files:
                options = ["--mpi", "--json", "--size", str(size), "--repeats", "201" if size < 2**22 else "15"]
                command = [mpiexec, "-n", str(compiled.schedule.ranks), *SWINGC, "run", str(file), *options]
                results.append(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))
            theirs = min(result["mpi_seconds"] for result in results)
            ours = [(f"{1e6 * each['seconds']:.0f}", f"{each['seconds'] / theirs:.1f}") for each in results]
            rows.append((size_text(size), f"{1e6 * theirs:.1f}", *ours[0], *ours[1]))
    print(f"{markdown_table(rows)}\n\n{compiled.schedule.ranks} processes on {machine()}.")


if __name__ == "__main__":
    main()
