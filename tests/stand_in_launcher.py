"""Stands in for a launcher and nccl-tests: `PLANTED.json env NAME=VALUE... PROGRAM OPTIONS...` prints a log.

The file gives each trial's time at some sizes, or a way to fail. All else takes 200 us, and the library 100.
"""

import json
import os
import sys
import time
from pathlib import Path


def log_text(times, sizes, ranks=4, wrong=0, op="sum"):
    """`times` has, for some sizes, one time or one for each placement with out of place first."""
    lines = [f"#  Rank {rank} Group 0 Pid 9 on host device {rank} [0x07] GPU" for rank in range(ranks)]
    lines.append("# size count type redop root time algbw busbw #wrong time algbw busbw #wrong")
    for size in sizes:
        planted = times.get(str(size), times["otherwise"])
        halves = [f"{each} 1.00 1.50 {wrong}" for each in (planted if isinstance(planted, list) else [planted] * 2)]
        lines.append(f"{size} {size // 4} float {op} -1 {' '.join(halves)}")
    return "\n".join([*lines, "# Out of bounds values : 0 OK", "# Avg bus bandwidth : 1.5", ""])


def main(planted, _env, *words):
    settings = dict(word.split("=", 1) for word in words if "=" in word)
    program, *options = (word for word in words if "=" not in word)
    assert program == "my tests/all_reduce_perf"
    folder = settings.get("MSCCL_ALGO_DIR")
    assert folder == os.environ.get("MSCCL_ALGO_DIR")
    assert folder is None or os.listdir(folder)
    times = json.loads(Path(planted).read_text()).get(Path(folder).parent.name, {}) if folder else {"otherwise": 100}
    first, last = (int(options[options.index(flag) + 1]) for flag in ("-b", "-e"))
    sizes = [first << power for power in range((last // first).bit_length())]
    print(log_text({"otherwise": 200} | times, sizes, wrong=times.get("wrong", 0)), flush=True)
    time.sleep(times.get("hang", 0))
    sys.exit(times.get("status", 0))


if __name__ == "__main__":
    main(*sys.argv[1:])
