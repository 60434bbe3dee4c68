"""swingc verify."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from swingc.cli import options as o
from swingc.cli.guard import BAD_USAGE, FAULTY
from swingc.cli.output import warn
from swingc.errors import InputError
from swingc.findings import Finding, with_kind
from swingc.words import counted

if TYPE_CHECKING:
    from swingc.jobs.verify import Report


def verify(
    files: Annotated[list[str], Argument(metavar="FILE...", help="MSCCL XML from any generator, or swingc's JSON.")],
    runtime: o.AnyRuntime = None,
    root: o.Root = 0,
    count: Annotated[
        int | None, Option(metavar="N", help="Say whether a call with this count argument uses the file.")
    ] = None,
    dtype: o.Dtype = "float32",
    in_place: o.Placement = None,
    json_output: o.Json = False,
) -> int:
    """Prove any MSCCL XML or JSON schedule, or find its faults."""
    from swingc.frontend.spelling import parse_dtype, parse_runtime
    from swingc.jobs import verify as job

    # A misspelt option is one mistake, not one for each file.
    parse_runtime(runtime)
    parse_dtype(dtype)
    status = 0
    for file in files:
        try:
            report = job.verify(file, runtime=runtime, root=root, count=count, dtype=dtype, in_place=in_place)
        except InputError as error:
            warn(error, "error")
            status = BAD_USAGE
            if json_output:
                print(json.dumps(_as_json(file, job.Report(findings=(Finding(kind="load", message=str(error)),)))))
            continue
        status = max(status, FAULTY * (not report.ok))
        print(json.dumps(_as_json(file, report)) if json_output else "\n".join(_as_text(file, report)), flush=True)
    return status


def _as_json(file: str, report: "Report") -> dict[str, Any]:
    findings = [asdict(finding) | {"message": str(finding)} for finding in report.findings]
    refusals = {name: [str(finding) for finding in found] for name, found in report.refusals.items()}
    return {"file": file, "ok": report.ok} | asdict(report) | {"findings": findings, "refusals": refusals}


def _as_text(file: str, report: "Report") -> Iterator[str]:
    yield f"{file}: {'ok' if report.ok else counted(len(report.findings), 'fault')}"
    for finding in report.findings:
        yield f"  {with_kind(finding)}"
    for warning in report.warnings:
        yield f"  warning: {warning}"
    if len(report.refusals) > 1:
        yield "  runtime  loads it"
        for name, found in report.refusals.items():
            others = f"; and {counted(len(found) - 1, 'other reason')}" * (len(found) > 1)
            yield f"  {name:<7}  {f'no: {found[0]}{others}' if found else 'yes'}"
    if report.selected is not None:
        yield "  the call uses this file" if report.selected else "  the call does not use this file:"
        yield from (f"    {reason}" for reason in report.not_selected_because)
