"""XML as people save it, and XML that is not to be read."""

from pathlib import Path

import pytest
from support import block, program, saved, step, swap

import swingc
from swingc import limits

TEXT = swap(name="naïve")
EXTRA = " ".join(f'a{number}="0"' for number in range(8))


@pytest.mark.parametrize(
    ("raw", "refusal"),
    [
        (TEXT.replace("\n", "\r\n"), None),
        ("<!-- a=b -->\n" + TEXT.replace("<tb", "<!--\t'x' --><tb"), None),
        (TEXT.replace("<tb ", '<copy n="1"><step/></copy><tb note="a\tb" '), None),
        (TEXT.replace('"/>', f'" {EXTRA} />'), None),
        (TEXT.replace("\n", ""), None),
        (TEXT.replace('cnt="1"', 'cnt="0x1"'), None),
        (TEXT.encode("latin-1"), None),
        ('<?xml version="1.0"?>\n' + TEXT, "line 1: an <?xml ?> declaration"),
        ('\n<?xml version="1.0"?>' + TEXT, "line 2: an <?xml ?> declaration"),
        (('<?xml version="1.0" encoding="Shift_JIS"?>' + swap(name="環")).encode("shift_jis"), "declaration"),
        (TEXT.encode("utf-8-sig"), "starts with a byte-order mark"),
        (TEXT.encode("utf-16"), "is saved as UTF-16"),
        (TEXT.encode("utf-16-be"), "is saved as UTF-16-BE"),
        (TEXT.replace("  ", "\t"), "line 2: a tab"),
        (TEXT.replace('"', "'"), "single quotes"),
        (TEXT.replace(" proto", "\n proto"), "a line break inside a tag"),
        (TEXT.replace("proto=", "proto = "), "a space beside ="),
        ("<!--a=b-->" + TEXT, "a comment's first word"),
        (TEXT.replace("</gpu>", "</gpu>note"), "text between elements"),
        (swap(name="n" * 256), "a value over 255 bytes"),
        (TEXT.replace("<step ", f"<step {EXTRA} "), "a needed attribute after the 16th"),
        (TEXT.replace('cnt="1"', 'cnt="&#49;"'), "a character reference"),
        (swap(8, maxBytes=64).replace('cnt="8"', 'cnt="010"'), "cnt='010' is read as 8"),
        ('<!DOCTYPE algo SYSTEM "absent.dtd">' + TEXT, "a DOCTYPE"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) and "<algo" not in value else "",
)
def test_the_program_is_judged_apart_from_its_spelling(raw, refusal):
    assert swingc.verify(saved(raw)).ok
    findings = swingc.verify(saved(raw), runtime="azure").findings
    assert [(each.kind, refusal in str(each)) for each in findings] == [("load", True)] * bool(refusal)


def test_line_numbers_stay_exact_in_a_long_file():
    assert swingc.verify(saved("\n" * 70000 + swap(4))).findings[0].line == 70004


@pytest.mark.parametrize(
    ("raw", "why"),
    [
        ("", "line 1: the file is empty"),
        (TEXT[:300], r"line 4, column \d+: the file ends early"),
        ("<html/>", "line 1: this is not MSCCL XML: the root element is 'html'"),
        ("just words", "line 1, column 1: this is not MSCCL XML"),
        (TEXT.replace("</tb>", "</gpu>"), "line 7, column 7: this is not MSCCL XML: mismatched tag"),
        ('<!DOCTYPE algo [<!ENTITY a "b">]>' + swap(name="&a;"), "an entity is declared"),
        ('<!DOCTYPE algo [<!ENTITY a SYSTEM "case.xml">]><algo>&a;</algo>', "an entity is declared"),
        ("<algo>" + "<a>" * 100, "nest past the limit of 64"),
        (swap(1 << 20), "the limit for checking is 2,097,152"),
        (swap(1 << 30), "the limit for checking is 134,217,728"),
        (program(lambda *_: [block(*[step("nop")] * 4097)], ranks=1), "the limit for checking is 4,096"),
    ],
    ids=lambda value: value[:20],
)
def test_unreadable_files_name_the_place(raw, why):
    with pytest.raises(swingc.InputError, match=why):
        swingc.verify(saved(raw))


def test_claimed_sizes_are_never_allocated():
    most = 2**31 - 1
    text = swap(nchunksperloop=most).replace('s_chunks="1"', f's_chunks="{most}"')
    assert "output chunk 1 of gpu 0 lacks the contribution of rank 1" in swingc.verify(saved(text)).findings[0].message
    assert "the file has 2 <gpu> elements" in swingc.verify(saved(swap(ngpus=most))).findings[0].message


def test_limits_on_bytes_and_elements(monkeypatch):
    with Path("huge.xml").open("wb") as file:
        file.truncate(limits.XML_BYTES + 1)
    with pytest.raises(swingc.InputError, match="larger than the limit of 512 MiB"):
        swingc.verify("huge.xml")
    monkeypatch.setattr(limits, "XML_ELEMENTS", 5)
    with pytest.raises(swingc.InputError, match="line 6: the file is past the limit of 5 elements"):
        swingc.verify(saved(swap()))
