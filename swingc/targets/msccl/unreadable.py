"""Why a file cannot be read as MSCCL XML, in plain words."""

import re
import unicodedata

from swingc.files import binary_kind
from swingc.targets.msccl.markup import OPENING
from swingc.words import quoted

TRUNCATED = "the file ends early; is it truncated?"

_WEB_PAGE = re.compile(rb"\s*(?:<\?xml[^>]*>\s*)?(?:<!--.*?-->\s*)?<(?:!doctype html|html|head|body)\b", re.I | re.S)
_FIRST_ELEMENT = re.compile(rb"\s*(?:<[!?][^>]*>\s*)*+<([\w:.-]+)")
_ALGO = re.compile(rb"<algo\b")
# What is often found in the place of a program, by its first 4 KiB.
_OTHER_TEXTS = (
    (rb"\Aversion https://git-lfs", "it is a Git LFS pointer. Fetch the file itself with git lfs pull"),
    (rb"&lt;algo|\\u003calgo", "its < and > are escaped, as in a web page. Download the raw file"),
    (rb"\A\s*(?:40[0-9]|50[0-9])\b", "it is a web server's error message. Download it again"),
    (rb"\A\s*Traceback \(", "it is a Python error message. The program that was to write it failed"),
    (rb"(?m)^(?:from|import) \w", "it is a Python script. Run it, and give swingc the XML that it prints"),
    (rb"\A#!|(?m:^export \w+=)", "it is a shell script"),
    (rb"<msccl_algos\b", "it is a list of files for MSCCL_CONFIG. Give swingc the files that it names"),
    (rb"<(?:system|graphs) version", "it describes an NCCL topology"),
    (rb"\A\s*<(?:gpu|tb|step) ", "its beginning, with the <algo> tag, is missing"),
    (rb"\A[^\s<]+\.xml\Z", "it holds only a path, as a symbolic link does that was saved as a file"),
)


def foreign(raw: bytes, text: bytes) -> str | None:
    """What the file is, if it is plainly something else. `text` is `raw` in UTF-8."""
    if not text or text.isspace():
        return "the file is empty"
    if kind := binary_kind(raw):
        return f"this is not MSCCL XML: it is {kind}"
    head = text[:4096]
    if _WEB_PAGE.match(head):
        return "this is not MSCCL XML: it is an HTML page. Download the raw file, not the page that shows it"
    if _ALGO.search(text):
        return None
    why = next((why for pattern, why in _OTHER_TEXTS if re.search(pattern, head)), None)
    if why is None and (root := _FIRST_ELEMENT.match(head)):
        why = f"the root element is {quoted(root[1].decode())}, not 'algo'"
    return f"this is not MSCCL XML: {why or 'it has no <algo> element'}"


def broken_tag(text: bytes, start: int) -> tuple[int, str]:
    """For a < that begins nothing readable: where it goes wrong, and how."""
    if text.startswith(b"<!--", start):
        return start, "this comment is never closed with -->"
    if text.startswith(b"<<<<<<<", start):
        return start, "a merge conflict was left in the file"
    ending = text.find(b">", start)
    if ending < 0:
        return start, TRUNCATED
    tag = text[start : ending + 1][:2000].decode(errors="ignore")
    opening = OPENING.match(text, start)
    stop = min(opening.end(), ending) if opening else start
    if curly := re.search("[\u2018-\u201f\u2033\uff02]", tag):
        return start + len(tag[: curly.start()].encode()), f'{curly[0]} is a curly quote: write a straight one, "'
    bare = re.sub(r'"[^"]*"', '""', tag)
    if odd := re.search(r"[^\t\r\n -~]", bare):
        name = unicodedata.name(odd[0], "control character").lower()
        return stop, f"the tag holds U+{ord(odd[0]):04X} ({name}): retype it in plain characters"
    for pattern, why in (
        (r".<", "the tag is not closed with > or /> before the next begins"),
        (r'=\s*\\"', "its quotes are escaped with \\, as in a string: print the string itself"),
        (r'=""\w+""', "its quotes are doubled, as in a CSV file"),
        (r"""=\s*[^\s"']""", "a value has no opening quote"),
        (r'^[^"]*(?:"[^"]*"[^"]*)*"[^"]*$', "a value has no closing quote"),
        (r'""\s*[,;]', "attributes are parted by spaces, not by commas or semicolons"),
        (r'""\w', "a space is missing between two attributes"),
        (r"^</?\s", "a space follows <"),
    ):
        if re.search(pattern, bare, re.DOTALL):
            return stop, why
    return stop, f"cannot read the tag {quoted(tag)}"
