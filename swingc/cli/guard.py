"""Turns every way in which a command can end into a message and an exit status."""

import os
import signal
import sys
from collections.abc import Callable
from contextlib import nullcontext, suppress
from functools import wraps
from typing import ParamSpec

import typer

from swingc.cli.output import printing_notes, warn
from swingc.cli.progress_bars import showing_progress
from swingc.errors import InputError, SwingcError

P = ParamSpec("P")
FAULTY, BAD_USAGE, BUG = 1, 2, 70


def explain(error: Exception) -> tuple[str, int]:
    if isinstance(error, SwingcError):
        return str(error), BAD_USAGE if isinstance(error, InputError) else FAULTY
    if isinstance(error, MemoryError):
        return "out of memory: try a smaller shape, size or file", BAD_USAGE
    if isinstance(error, OSError):
        return f"cannot use {error.filename or 'the output'}: {error.strerror or error}", BAD_USAGE
    return f"this is a bug in swingc: {error!r}. SWINGC_TRACEBACK=1 shows where.", BUG


def discard_output() -> None:
    """Python flushes standard output at exit, and would fail again there."""
    with suppress(OSError, ValueError):
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def guarded(command: Callable[P, int | None]) -> Callable[P, None]:
    """The command returns its exit status, or None for success."""

    @wraps(command)
    def run(*args: P.args, **kwargs: P.kwargs) -> None:
        try:
            with printing_notes(), showing_progress() if sys.stderr.isatty() else nullcontext():
                status = command(*args, **kwargs)
            sys.stdout.flush()
        except KeyboardInterrupt:
            warn("interrupted", "swingc")
            status = 128 + signal.SIGINT
        except BrokenPipeError:
            discard_output()
            status = 128 + 13  # as if by SIGPIPE, which not every system names
        except Exception as error:
            if os.environ.get("SWINGC_TRACEBACK"):
                raise
            message, status = explain(error)
            warn(message, "error")
            if isinstance(error, OSError):
                discard_output()
        raise typer.Exit(status or 0)

    return run
