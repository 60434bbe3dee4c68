"""What the runtimes' own parser, which is not an XML parser, refuses in a well-formed file."""

import re
from collections.abc import Iterator
from dataclasses import replace

from swingc.files import marked_encoding
from swingc.findings import Finding
from swingc.targets.msccl.program import ATTRIBUTES

_MOST_ATTRIBUTES = 16
_MOST_FAULTS = 10_000
_NEEDED = {name.encode() for names in ATTRIBUTES.values() for name in names}

# Nearly all of a file matches _PLAIN. Whatever stops it is cut out by _TOKEN and looked at closely.
_PLAIN = re.compile(
    rb'(?:[ \r\n]++|<\w{1,200}+(?: \w{1,200}+="[^"&]{0,255}+"){0,15}+ ?/?>|</\w{1,200}+>|<!--[ \r\n].*?-->)*+',
    re.DOTALL,
)
_TOKEN = re.compile(rb"""<!--.*?-->|<(?:[^>"']++|"[^"]*+"|'[^']*+')*+>|[^<]++|<""", re.DOTALL)
_VALUE = re.compile(rb'([^\s="]*)="([^"]*)"')


def refusals(raw: bytes, text: bytes) -> list[Finding]:
    """`raw` is the file as saved, and `text` is the same in plain UTF-8."""
    found: dict[str, Finding] = {}
    if encoding := marked_encoding(raw):
        what = "starts with a byte-order mark" if encoding == "utf-8-sig" else f"is saved as {encoding.upper()}"
        found[what] = _refusal(f"the file {what}", "save it as plain UTF-8", 1)
    position = _skip_plain(text, 0)
    for _ in range(_MOST_FAULTS):
        token = _TOKEN.match(text, position)
        if token is None:
            break
        for what, cure in _faults(token[0]):
            if what in found:
                found[what] = replace(found[what], repeats=found[what].repeats + 1)
            else:
                found[what] = _refusal(what, cure, text.count(b"\n", 0, position) + 1)
        position = _skip_plain(text, token.end())
    return list(found.values())


def _skip_plain(text: bytes, position: int) -> int:
    match = _PLAIN.match(text, position)
    return match.end() if match else position


def _refusal(what: str, cure: str, line: int) -> Finding:
    return Finding(kind="load", message=f"{what}, which the runtimes' parser cannot take: {cure}", line=line)


def _faults(token: bytes) -> Iterator[tuple[str, str]]:
    if token.startswith(b"<!--"):
        word = re.split(rb"[ >/\r\n]", token, maxsplit=1)[0]
        if b"=" in word or len(word) > 254:
            yield "a comment's first word holds = or is very long", "put a space after <!--"
    elif token.startswith(b"<?"):
        yield "an <?xml ?> declaration or other instruction", "delete it"
    elif token.startswith(b"<!"):
        yield "a DOCTYPE or CDATA section", "delete it"
    elif not token.startswith(b"<"):
        yield ("text between elements", "delete it") if token.strip() else ("a tab", "indent with spaces")
    else:
        yield from _tag_faults(token)


def _tag_faults(tag: bytes) -> Iterator[tuple[str, str]]:
    for name, value in _VALUE.findall(tag):
        if len(value) > 255:
            yield "a value over 255 bytes", "shorten it"
        if b"&" in value and name in _NEEDED - {b"name"}:
            yield "a character reference in a value", "write the character itself"
    bare = _VALUE.sub(rb'\1=""', tag)
    if b"\t" in bare:
        yield "a tab", "indent with spaces"
    if b"'" in bare:
        yield "single quotes", "use double quotes"
    if b"\n" in bare or b"\r" in bare:
        yield "a line break inside a tag", "keep each tag on one line"
    if re.search(rb" =|= |^</.* >$", bare):
        yield "a space beside = or in a closing tag", "remove it"
    # Each further space counts as an attribute too.
    if any(word.split(b"=")[0] in _NEEDED for word in bare.split(b" ")[1 + _MOST_ATTRIBUTES :]):
        yield f"a needed attribute after the {_MOST_ATTRIBUTES}th", "drop unknown attributes and extra spaces"
