"""Runs every case on each rank of one gloo job: python launch.py DIMS.

Importing torch takes seconds, so the ranks are forked after it, and all cases share the launch.
"""

import math
import os
import sys
from datetime import timedelta
from pathlib import Path

import collective_cases
import error_cases
import torch
import torch.distributed as dist
import training_cases

MODULES = collective_cases, error_cases, training_cases
CASES = [case for module in MODULES for name, case in vars(module).items() if name.startswith("case_")]


def rank_main(rank, dims, ranks):
    # With no backend named, as many scripts have it. A hang becomes an error after the timeout.
    store = Path("store").absolute().as_uri()
    dist.init_process_group(init_method=store, rank=rank, world_size=ranks, timeout=timedelta(seconds=120))
    for case in CASES:
        if case.__name__ in (sys.argv[2:] or [case.__name__]):
            case(dims, rank, ranks)
            if rank == 0:
                print(case.__name__, flush=True)
    dist.barrier()
    dist.destroy_process_group()


if __name__ == "__main__":
    os.environ["CUDA_VISIBLE_DEVICES"] = ""
    torch.set_num_threads(1)
    ranks = math.prod(map(int, sys.argv[1].split("x")))
    torch.multiprocessing.start_processes(rank_main, (sys.argv[1], ranks), ranks, start_method="fork")
