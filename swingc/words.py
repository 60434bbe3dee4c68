"""Numbers and lists as messages spell them."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


def size_text(size: int) -> str:
    """Exact, in the largest binary unit that divides the size."""
    for power, unit in ((60, "EiB"), (50, "PiB"), (40, "TiB"), (30, "GiB"), (20, "MiB"), (10, "KiB")):
        if size and size % (1 << power) == 0:
            return f"{size >> power} {unit}"
    return f"{size} B"


def shape_text(dims: Sequence[int]) -> str:
    return "x".join(map(str, dims))


def placement_text(in_place: bool) -> str:
    return "in place" if in_place else "out of place"


def option_text(name: str) -> str:
    """The option for a keyword argument. The placement has two."""
    return "the placement" if name == "in_place" else f"--{name.replace('_', '-')}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def one_of(words: Sequence[str]) -> str:
    return " or ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def ranks_text(ranks: Sequence[int], most: int = 8) -> str:
    more = f" and {len(ranks) - most} more" if len(ranks) > most else ""
    return f"rank{'' if len(ranks) == 1 else 's'} {', '.join(map(str, ranks[:most]))}{more}"


def quoted(text: object, most: int = 60) -> str:
    """Users' text inside a message: short, and with control characters made visible."""
    plain = str(text)
    return repr(plain if len(plain) <= most else plain[:most] + "...")


def unknown(what: str, given: object, choices: Iterable[str]) -> str:
    names = list(choices)
    close = get_close_matches(str(given)[:60].lower(), names, n=1)
    hint = f" Did you mean {close[0]}?" if close else ""
    return f"unknown {what} {quoted(given)}.{hint} Choose from {', '.join(names)}."
