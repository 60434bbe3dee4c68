"""The values of an element's attributes, as the runtimes' loaders convert them."""

import re
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from swingc.targets.msccl.markup import Tag, unescaped
from swingc.targets.msccl.program import ATTRIBUTES, Buffer, Type
from swingc.words import quoted

_WORDS = {"type": Type.__members__, "srcbuf": Buffer.__members__, "dstbuf": Buffer.__members__}
_TEXTS = ("name", "proto", "coll")
_OPTIONAL = ("nthreads", "swingc_root")  # a runtime loads the file without them
_C_NUMBER = re.compile(r"\s*([-+]?)(0[xX][0-9a-fA-F]{1,30}|0[0-7]{0,30}|[1-9][0-9]{0,30})", re.ASCII)


@dataclass
class Converted:
    """Faults are keyed by their rule, so that like ones are counted together."""

    values: list[Any] = field(default_factory=list)  # in the order of ATTRIBUTES; 0 for what is damaged
    damage: dict[str, str] = field(default_factory=dict)
    misreadings: dict[str, str] = field(default_factory=dict)


def converted(tag: Tag) -> Converted:
    """Only the header may lack an attribute, which is then None."""
    found = Converted()
    for name in ATTRIBUTES[tag.name]:
        text = tag.attributes.get(name)
        value: Any = None if text is None else unescaped(text)
        if value is None and tag.name != "algo":
            found.damage[f"{tag.name} {name}"], value = f"<{tag.name}> has no {name} attribute", 0
        elif name in _WORDS:
            if value not in _WORDS[name]:
                found.damage[name] = f"{name}={quoted(value)} is none of {', '.join(_WORDS[name])}"
            value = _WORDS[name].get(value, 0)
        elif value is not None and name not in _TEXTS:
            value, damage, misreading = _number(value, 63 if name.endswith("Bytes") else 31)
            if name in _OPTIONAL:
                value = None if damage else value
            elif damage:
                found.damage[f"{tag.name} {name} {damage}"] = f"{name}={quoted(text)} {damage}"
            elif misreading:
                found.misreadings[name] = f"{name}={quoted(text)} is read as {value}, as C reads numbers"
        found.values.append(value)
    return found


@lru_cache(maxsize=1 << 16)
def _number(text: str, bits: int) -> tuple[int, str | None, bool]:
    """As C's strtol reads it with base 0: the value, why there is none, and whether it is not what was meant."""
    match = _C_NUMBER.match(text)
    if match is None:
        dash = re.match("\\s*[\u2010-\u2015\u2212]", text)
        return 0, "is not a number" + ": its sign is a typographic dash, not -" * bool(dash), False
    digits = match[2].lower()
    base = 16 if digits.startswith("0x") else 8 if digits.startswith("0") else 10
    value = int(match[1] + digits, base)
    if abs(value) >> bits:
        return 0, "overflows a C integer", False
    harmless_tail = re.fullmatch(r"(?:\.0*|[uUlL]*)\s*", text[match.end() :])
    return value, None, not harmless_tail or (base == 8 and abs(value) > 7)
