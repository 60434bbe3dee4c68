"""What the runtimes' own parser, which is not an XML parser, refuses in a file whose meaning is clear."""

import re
from collections.abc import Iterator

from swingc.files import marked_encoding
from swingc.targets.msccl.markup import Tag, unescaped
from swingc.targets.msccl.program import ATTRIBUTES
from swingc.words import quoted

_MOST_ATTRIBUTES = 16
_LONGEST_WORD = 254
_LONGEST_VALUE = 255

# The runtimes' grammar for a tag. Each space begins an attribute, so two in a row make an empty one.
_WORD = rb"[^ >/\r\n=]{0,%d}+" % _LONGEST_WORD
_ATTRIBUTE = re.compile(rb""" (%s)(?:=["']([^"]*+)")?+""" % _WORD)
_TAG = re.compile(rb"</%s>|<%s(?:%s)*+(?:/%s)?+>" % (_WORD, _WORD, _ATTRIBUTE.pattern, _WORD))
_QUOTED = re.compile(rb'"[^"]*"')


def refusal(what: str, cure: str) -> str:
    return f"{what}, which the runtimes' parser cannot take: {cure}"


TAB = refusal("a tab", "indent with spaces")


def of_encoding(raw: bytes) -> Iterator[str]:
    if encoding := marked_encoding(raw):
        what = "starts with a byte-order mark" if encoding == "utf-8-sig" else f"is saved as {encoding.upper()}"
        yield refusal(f"the file {what}", "save it as plain UTF-8")


def of_aside(token: bytes) -> Iterator[str]:
    """For what stands between tags, without the spaces and line ends around it."""
    if token.startswith(b"<!--"):
        word = re.split(rb"[ >/\r\n]", token[1:], maxsplit=1)[0]
        if b"=" in word or len(word) > _LONGEST_WORD:
            yield refusal("a comment's first word holds = or is very long", "put a space after <!--")
    elif token.startswith(b"<?"):
        yield refusal("an <?xml ?> declaration or other instruction", "delete it")
    elif token.startswith(b"<!"):
        yield refusal("a DOCTYPE or CDATA section", "delete it")
    elif not token.strip(b" \t\r\n"):
        yield TAB
    elif not token.decode().strip("\ufeff\u200b\0\x1a").strip():
        yield refusal(f"the invisible character U+{ord(token.decode()[0]):04X}", "use plain spaces")
    else:
        yield refusal("text between elements", "delete it")


def of_tag(token: bytes, tag: Tag) -> Iterator[str]:
    needed = {name: tag.attributes[name] for name in ATTRIBUTES.get(tag.name, ()) if name in tag.attributes}
    needed.pop("swingc_root", None)
    if len(token) > _LONGEST_VALUE and any(len(value.encode()) > _LONGEST_VALUE for value in tag.attributes.values()):
        yield refusal(f"a value over {_LONGEST_VALUE} bytes", "shorten it")
    if b"&" in token and any(unescaped(value) != value for name, value in needed.items() if name != "name"):
        yield refusal("a character reference in a value", "write the character itself")
    parses = _TAG.fullmatch(token)
    pairs = _ATTRIBUTE.findall(token) if parses else []
    seen = {name.decode(): value.decode() for name, value in reversed(pairs[:_MOST_ATTRIBUTES])}
    if parses and needed.items() <= seen.items():
        return
    bare = _QUOTED.sub(b'""', token)
    causes = [
        refusal(what, cure)
        for found, what, cure in (
            (b"\t" in bare, "a tab", "indent with spaces"),
            (b"'" in bare, "single quotes", "use double quotes"),
            (b"\n" in bare or b"\r" in bare, "a line break inside a tag", "keep each tag on one line"),
            (re.search(rb" =|= |^</.* >$", bare), "a space beside = or in a closing tag", "remove it"),
            (re.search(rb"./ +>$", bare), "a space between / and >", "remove it"),
            (
                {name.decode() for name, _ in pairs[_MOST_ATTRIBUTES:]} & needed.keys() - seen.keys(),
                f"a needed attribute after the {_MOST_ATTRIBUTES}th",
                "drop unknown attributes and extra spaces",
            ),
        )
        if found
    ]
    yield from causes or [refusal(f"a very long name or a control character in a {quoted(tag.name)} tag", "remove it")]
