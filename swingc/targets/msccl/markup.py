"""Cuts a file into tags. The grammar is the union of XML's and that of the runtimes' own, laxer parser.

The runtimes let a value hold anything but a double quote, let an attribute repeat or lack a value, and end
a comment at the first -->. What they refuse is read too, and `spelling` reports it.
"""

import re
from dataclasses import dataclass

# To the runtimes, a single quote opens a value as well, but only a double quote ends it.
_VALUE = rb""""[^"]*+"|'[^']*+'(?![^\s/>])|'[^"]*+\""""
_WORD = rb"[^\s<>/=]++"
_ATTRIBUTE = re.compile(rb"(%s)(?:\s*+=\s*+(%s))?+" % (_WORD, _VALUE))
_OPENING = rb"<(?![!?])%s(?:\s++%s(?:\s*+=\s*+(?:%s))?+)*+\s*+" % (_WORD, _WORD, _VALUE)
_ASIDE = rb"<!--.*?-->|<\?.*?\?>|<!\[CDATA\[.*?\]\]>|<![A-Za-z][^>\[]*+(?:\[[^\]]*+\]\s*+)?+>|[^<]++"

OPENING = re.compile(_OPENING)  # a tag, as far as it makes sense
TOKEN = re.compile(
    rb"(?:(?P<tag>%s(?:/[^\s<>/=]*+\s*+)?+>|</%s\s*+>)|%s)[ \r\n]*+" % (_OPENING, _WORD, _ASIDE), re.DOTALL
)

_REFERENCE = re.compile(r"&(?:#([0-9]{1,6})|#x([0-9a-fA-F]{1,5})|(lt|gt|amp|quot|apos));")
_ENTITIES = {"lt": "<", "gt": ">", "amp": "&", "quot": '"', "apos": "'"}


@dataclass(frozen=True)
class Tag:
    name: str
    attributes: dict[str, str]  # as written; of two with one name, the first
    opens: bool
    closes: bool  # <step/> does both


def parse_tag(token: bytes) -> Tag:
    """For a `tag` that TOKEN matched."""
    opening = OPENING.match(token)
    if opening is None:
        return Tag(token[2:-1].strip().decode(), {}, opens=False, closes=True)
    (name, _), *pairs = _ATTRIBUTE.findall(opening[0])
    attributes = {key.decode(): value[1:-1].decode() for key, value in reversed(pairs)}
    return Tag(name.decode(), attributes, opens=True, closes=token[opening.end()] == ord("/"))


def unescaped(value: str) -> str:
    """With XML's character references replaced. Any other & stays."""

    def character(match: re.Match[str]) -> str:
        code = int(match[1]) if match[1] else int(match[2], 16) if match[2] else ord(_ENTITIES[match[3]])
        return match[0] if 0xD800 <= code < 0xE000 else chr(code)

    return _REFERENCE.sub(character, value) if "&" in value else value
