"""Progress on a terminal. A quick loop shows nothing, and does not pay for importing rich."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from swingc.progress import reporting_to

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

_QUIET_SECONDS = 0.5


class _Bars:
    def __init__(self) -> None:
        self._started: dict[str, float] = {}
        self._display: Progress | None = None
        self._tasks: dict[str, TaskID] = {}

    def advance(self, label: str, done: int, total: int) -> None:
        now = time.monotonic()
        if now - self._started.setdefault(label, now) < _QUIET_SECONDS:
            return
        if self._display is None:
            from rich.console import Console
            from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn

            columns = TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn()
            self._display = Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False)
            self._display.start()
        if label not in self._tasks:
            self._tasks[label] = self._display.add_task(label, total=total)
        self._display.update(self._tasks[label], completed=done)

    def finish(self, label: str) -> None:
        self._started.pop(label, None)
        if self._display and label in self._tasks:
            self._display.remove_task(self._tasks.pop(label))
            if not self._tasks:
                self.close()

    def close(self) -> None:
        if self._display:
            self._display.stop()
        self._display, self._tasks = None, {}


@contextmanager
def showing_progress() -> Iterator[None]:
    bars = _Bars()
    try:
        with reporting_to(bars):
            yield
    finally:
        bars.close()
