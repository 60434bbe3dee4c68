"""The errors that swingc raises on purpose. Each message names the cause and the way out."""


class SwingcError(Exception):
    """Base class of every error below."""


class InputError(SwingcError):
    """A bad request, input past a stated limit, or a file that cannot be read or written."""


class FitError(SwingcError):
    """The schedule is right, but it is past a limit of the chosen runtime."""


class FaultError(SwingcError):
    """A schedule or program is faulty."""
