"""Proves a JSON schedule or an MSCCL program."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from swingc import limits
from swingc.errors import InputError
from swingc.files import FilePath
from swingc.findings import ROUNDING_WARNING, Finding
from swingc.frontend.spelling import DTYPE_BYTES, parse_dtype, parse_runtime, parse_whole
from swingc.ir.collective import COLLECTIVES
from swingc.ir.schedule import Schedule
from swingc.jobs.load import open_any
from swingc.targets.interface import Query
from swingc.verifier.proof import prove


@dataclass(frozen=True, kw_only=True)
class Report:
    """`findings` holds faults only. `refusals` has, for each runtime asked about, why it will not load the file."""

    findings: tuple[Finding, ...]
    warnings: tuple[str, ...] = ()
    ranks_round_alike: bool | None = None
    refusals: Mapping[str, tuple[Finding, ...]] = field(default_factory=dict)
    selected: bool | None = None  # whether the call that was asked about uses the file
    not_selected_because: tuple[str, ...] = ()

    @property
    def ok(self) -> bool:
        return not self.findings


def verify(
    source: FilePath | Schedule,
    *,
    runtime: str | None = None,
    root: int = 0,
    count: int | None = None,
    dtype: str = "float32",
    in_place: bool | None = None,
) -> Report:
    """Checks a file or a schedule. `count`, `dtype` and `in_place` describe a call to ask about."""
    named = parse_runtime(runtime)
    element_bytes = DTYPE_BYTES[parse_dtype(dtype)]
    parse_whole(root, "root", 0, limits.RANKS - 1)
    if count is not None:
        parse_whole(count, "--count", 1, limits.BYTES)
    opened = open_any(source, named)
    if isinstance(opened, Schedule):
        proof = prove(opened)
        alike = None if proof.findings else proof.ranks_round_alike
        warnings = [ROUNDING_WARNING] * (alike is False)
        warnings += ["no runtime loads JSON, so --runtime and --count do not apply"] * bool(named or count)
        return Report(findings=proof.findings, warnings=tuple(warnings), ranks_round_alike=alike)
    try:
        verdict = opened.check(root)
    except InputError as error:
        raise InputError(f"{source}: {error}") from None
    reasons = []
    if count is not None:
        collective = COLLECTIVES.get(opened.collective)
        elements = count * (opened.ranks if collective and collective.sliced else 1)
        reasons = opened.why_not_selected(Query(elements=elements, element_bytes=element_bytes, in_place=in_place))
        if all(verdict.refusals.values()):
            reasons.insert(0, f"{named} does not load the file" if named else "no runtime loads the file")
    return Report(
        findings=tuple(verdict.findings),
        warnings=(*verdict.warnings, *(opened.cautions(root) if opened.readable else ())),
        ranks_round_alike=verdict.ranks_round_alike,
        refusals={name: tuple(found) for name, found in verdict.refusals.items()},
        selected=None if count is None else not reasons,
        not_selected_because=tuple(reasons),
    )
