"""Reads anyone's MSCCL XML, however it was saved.

expat streams, gives exact line numbers and fetches nothing; entity declarations are refused.
Memory follows the elements that are there, never the sizes that the header claims.
"""

import re
from array import array
from dataclasses import dataclass, replace
from typing import Any, NoReturn
from xml.parsers import expat

import numpy as np

from swingc import limits
from swingc.arrays import Ints
from swingc.errors import InputError
from swingc.files import decode, marked_encoding
from swingc.findings import Finding
from swingc.progress import track
from swingc.targets.msccl import spelling
from swingc.targets.msccl.program import ATTRIBUTES, Blocks, Buffer, Gpus, Header, Program, Steps, Type
from swingc.words import quoted

_NESTING = tuple(ATTRIBUTES)
_WORDS = {"type": Type.__members__, "srcbuf": Buffer.__members__, "dstbuf": Buffer.__members__}
_C_NUMBER = re.compile(r"\s*([-+]?)(0[xX][0-9a-fA-F]{1,30}|0[0-7]{0,30}|[1-9][0-9]{0,30})", re.ASCII)
_DECLARED_ENCODING = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)""")
_FEED_BYTES = 1 << 22


@dataclass(frozen=True)
class Source:
    """A file as read. Where it has `damage`, the program holds 0 for what could not be read."""

    program: Program
    damage: tuple[Finding, ...] = ()
    misspellings: tuple[Finding, ...] = ()  # the program is clear, but a runtime refuses or misreads it
    ignored: tuple[str, ...] = ()  # the names of unknown elements


def read_xml(raw: bytes, name: str) -> Source:
    declared = _DECLARED_ENCODING.match(raw[:200])
    plain = raw.isascii() and not marked_encoding(raw)
    text = raw if plain else decode(raw, declared[1].decode() if declared else None).encode(errors="replace")
    reader = _Reader(name)
    reader.parse(text)
    misspellings = (*spelling.refusals(raw, text), *reader.misreadings.values())
    return Source(reader.program(), tuple(reader.damage.values()), misspellings, tuple(reader.ignored))


class _Reader:
    def __init__(self, name: str) -> None:
        self.name = name
        self.damage: dict[str, Finding] = {}
        self.misreadings: dict[str, Finding] = {}
        self.ignored: dict[str, None] = {}
        self._parser = expat.ParserCreate("utf-8")
        self._skipped_lines = self._depth = self._known_depth = self._elements = self._header_line = 0
        self._header: dict[str, Any] = {}
        self._gpus, self._blocks, self._steps, self._step_values = (array("q"), array("q"), array("q"), array("q"))
        self._gpu = self._block = -1
        # Most steps recur on other ranks, so each spelling is converted once.
        self._step_number: dict[tuple[str, ...], int] = {}
        self._numbers: dict[str, int] = {}

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._skipped_lines

    def _refuse(self, why: str) -> NoReturn:
        raise InputError(f"{self.name}: line {self._line}: {why}")

    def parse(self, text: bytes) -> None:
        start = re.search(rb"\S", text)
        if start is None:
            raise InputError(f"{self.name}: line 1: the file is empty")
        # XML allows nothing before its declaration, but people paste blank lines there.
        self._skipped_lines = text.count(b"\n", 0, start.start())
        parser = self._parser
        parser.ordered_attributes = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = lambda *_: self._refuse("an entity is declared, and none is ever expanded")
        feeds = range(start.start(), len(text), _FEED_BYTES)
        ended = False
        try:
            for at in track(feeds, "reading", len(feeds)):
                parser.Parse(text[at : at + _FEED_BYTES], False)
            ended = True
            parser.Parse(b"", True)
        except expat.ExpatError as error:
            why = (
                "the file ends early; is it truncated?"
                if ended
                else f"this is not MSCCL XML: {expat.ErrorString(error.code)}"
            )
            place = f"line {error.lineno + self._skipped_lines}, column {error.offset + 1}"
            raise InputError(f"{self.name}: {place}: {why}") from None

    def _start(self, tag: str, attributes: list[str]) -> None:
        depth = self._depth
        self._depth = depth + 1
        self._elements += 1
        if self._elements > limits.XML_ELEMENTS:
            self._refuse(f"the file is past the limit of {limits.XML_ELEMENTS:,} elements")
        if depth != self._known_depth or depth > 3 or tag != _NESTING[depth]:
            self._unknown(tag, depth)
            return
        self._known_depth = depth + 1
        if depth == 3:
            number = self._step_number.get(tuple(attributes))
            if number is None:
                number = self._new_step(attributes)
            self._steps.extend((self._block, number, self._parser.CurrentLineNumber))
        elif depth == 2:
            self._block += 1
            self._blocks.extend((self._gpu, *self._values(tag, attributes), self._line))
        elif depth == 1:
            values = self._values(tag, attributes)
            self._gpu = values[0]
            self._gpus.extend((*values, self._line))
        else:
            self._read_header(dict(zip(attributes[::2], attributes[1::2], strict=True)))

    def _end(self, _: str) -> None:
        self._depth -= 1
        if self._known_depth > self._depth:
            self._known_depth = self._depth

    def _unknown(self, tag: str, depth: int) -> None:
        if depth == 0:
            self._refuse(f"this is not MSCCL XML: the root element is {quoted(tag)}, not 'algo'")
        if depth > limits.XML_DEPTH:
            self._refuse(f"elements nest past the limit of {limits.XML_DEPTH} levels")
        if depth == self._known_depth and len(self.ignored) < 10:
            self.ignored[tag] = None

    def _new_step(self, attributes: list[str]) -> int:
        number = len(self._step_values) // len(ATTRIBUTES["step"])
        self._step_values.extend(self._values("step", attributes))
        if len(self._step_number) < 200_000:
            self._step_number[tuple(attributes)] = number
        return number

    def _read_header(self, given: dict[str, str]) -> None:
        self._header_line = self._line
        for name in ATTRIBUTES["algo"]:
            text = given.get(name)
            is_text = text is None or name in ("name", "proto", "coll")
            bits = 63 if name.endswith("Bytes") else 31
            self._header[name] = text if is_text else self._number("algo", name, str(text), bits)

    def _values(self, tag: str, attributes: list[str]) -> list[int]:
        given = dict(zip(attributes[::2], attributes[1::2], strict=True))
        values = []
        for name in ATTRIBUTES[tag]:
            text = given.get(name)
            if text is None:
                value = self._note(self.damage, f"{tag} {name}", f"<{tag}> has no {name} attribute")
            elif name not in _WORDS:
                value = self._numbers[text] if text in self._numbers else self._number(tag, name, text, 31)
            elif text in _WORDS[name]:
                value = _WORDS[name][text]
            else:
                value = self._note(self.damage, name, f"{name}={quoted(text)} is none of {', '.join(_WORDS[name])}")
            values.append(value)
        return values

    def _number(self, tag: str, name: str, text: str, bits: int) -> int:
        """As C's strtol reads it with base 0."""
        match = _C_NUMBER.match(text)
        if match is None:
            return self._note(self.damage, f"{tag} {name} text", f"{name}={quoted(text)} is not a number")
        digits = match[2].lower()
        base = 16 if digits.startswith("0x") else 8 if digits.startswith("0") else 10
        value = int(match[1] + digits, base)
        if abs(value) >> bits:
            return self._note(self.damage, f"{tag} {name} size", f"{name}={quoted(text)} overflows a C integer")
        if text[match.end() :].strip() or (base == 8 and abs(value) > 7):
            self._note(self.misreadings, name, f"{name}={quoted(text)} is read as {value}, as C reads numbers")
        elif bits == 31 and len(self._numbers) < 100_000:
            self._numbers[text] = value
        return value

    def _note(self, notes: dict[str, Finding], rule: str, message: str) -> int:
        if rule in notes:
            notes[rule] = replace(notes[rule], repeats=notes[rule].repeats + 1)
        else:
            notes[rule] = Finding(kind="load", message=message, line=self._line)
        return 0

    def program(self) -> Program:
        def table(values: "array[int]", width: int) -> Ints:
            return np.frombuffer(values, np.int64).reshape(-1, width).T

        gpus, blocks = table(self._gpus, 5), table(self._blocks, 6)
        block, number, line = table(self._steps, 3)
        block_order = np.lexsort((blocks[1], blocks[0]))
        block = np.argsort(block_order)[block]
        order = np.argsort(block, kind="stable")
        values = (column[number[order]] for column in table(self._step_values, len(ATTRIBUTES["step"])))
        return Program(
            Header(**self._header),
            Gpus(*gpus[:, np.argsort(gpus[0], kind="stable")]),
            Blocks(*(column[block_order] for column in blocks)),
            Steps(*(block[order], *values, line[order] + self._skipped_lines)),
            self._header_line,
        )
