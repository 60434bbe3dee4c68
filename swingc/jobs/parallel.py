"""Uses a second core. numpy lets other threads run while it works, so threads are enough."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
R = TypeVar("R")
_THREADS = 2  # each holds a whole program's working arrays


def in_parallel(function: Callable[[T], R], items: Sequence[T]) -> list[R]:
    """The results in order, or the first item's error."""
    if len(items) < 2:
        return [function(item) for item in items]
    pool = ThreadPoolExecutor(_THREADS)
    try:
        return list(pool.map(function, items))
    finally:
        pool.shutdown(cancel_futures=True)
