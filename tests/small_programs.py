"""Smallest MSCCL programs, and what verify finds in them."""

from support import block, program, saved, swap

import swingc

OUT_OF_PLACE = {"inplace": 0, "outofplace": 1}


def faults(text, runtime="azure", **options):
    return [f"{each.kind}: {each}" for each in swingc.verify(saved(text), runtime=runtime, **options).findings]


def pair(*steps, **options):
    """Two ranks with the same single block."""
    return program(lambda _, peer: [block(*steps, send=peer, recv=peer)], **options)


def apart(sends, receives, **options):
    """Two ranks, each with a sending and a receiving block."""
    return program(lambda _, peer: [block(*sends, send=peer), block(*receives, recv=peer)], **options)


def edited(old, new, **options):
    assert old in swap(**options)
    return swap(**options).replace(old, new, 1)


def warnings(text, runtime="azure", **options):
    """Of a program that has no fault."""
    report = swingc.verify(saved(text), runtime=runtime, **options)
    assert report.ok, report.findings
    return "\n".join(report.warnings)
