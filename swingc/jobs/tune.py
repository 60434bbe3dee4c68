"""A whole deployment: for each placement, files whose size windows meet with no gap or overlap."""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path

from swingc.backends import deployment
from swingc.backends.deployment import ALGOS, MANIFEST, SCRIPT, Manifest, TunedFile
from swingc.errors import FitError, InputError
from swingc.files import FilePath
from swingc.frontend.network import Network, network_json
from swingc.frontend.rank_map import RankMap
from swingc.frontend.request import Request
from swingc.ir.collective import COLLECTIVES
from swingc.jobs.load import proved
from swingc.jobs.tuned_folder import TunedFolder, digest
from swingc.jobs.workshop import Workshop, checked
from swingc.progress import track
from swingc.search.windows import best_windows
from swingc.targets.msccl.cautions import cautions
from swingc.targets.msccl.check.checker import ROUNDING_WARNING
from swingc.targets.msccl.lower.assemble import modest_size, with_window
from swingc.targets.msccl.lower.fit import check_ranks
from swingc.targets.msccl.write import xml_bytes
from swingc.words import quoted, size_text

SIZES = tuple(1 << power for power in range(10, 37))
_WIDEST_ELEMENT = 8
_MSCCL_SCRATCH_FACTOR = 8  # where every schedule needs scratch, msccl gets this many times the modest amount


class _Placement:
    def __init__(self, workshop: Workshop, in_place: bool) -> None:
        self._workshop, self._in_place = workshop, in_place
        self._lowered = cache(lambda name: workshop.lower_if_it_fits(name, in_place))
        self._chunks = cache(lambda name: workshop.build(name).chunks)

    def _serves(self, name: str, size: int, scratch_factor: float) -> bool:
        """Whether the file fits, is chosen by power-of-two calls from this size, and is sparing until the next."""
        if not self._workshop.task.collective.sliced and self._chunks(name) * _WIDEST_ELEMENT > size:
            return False
        program = self._lowered(name)
        if program is None:
            return False
        modest = modest_size(program)
        return modest is None or 2 * size <= modest * scratch_factor

    def _offers(self) -> list[dict[str, float]]:
        """For each size that can be served, the time there of every size's winner that may serve it."""
        workshop, winners, factors = self._workshop, [], []
        last_resort = _MSCCL_SCRATCH_FACTOR if workshop.runtime.original else float("inf")
        for size in track(SIZES, "choosing", len(SIZES)):
            for factor in (1, last_resort):
                winner = next(
                    (name for name in workshop.chooser.ranked(size) if self._serves(name, size, factor)), None
                )
                if winner:
                    winners.append(winner)
                    factors.append(factor)
                    break
            else:
                break
        return [
            {
                name: workshop.chooser.time_us(name, size)
                for name in dict.fromkeys(winners)
                if self._serves(name, size, factor)
            }
            for size, factor in zip(SIZES, factors, strict=False)
        ]

    def files(self) -> Iterator[tuple[TunedFile, bytes, list[str]]]:
        workshop, runtime = self._workshop, self._workshop.runtime
        offers = self._offers()
        windows = best_windows(offers, runtime.files // 2)
        if not windows:
            workshop.lower("swing-bw", self._in_place)  # its refusal says why
            raise FitError(f"no schedule for small calls fits {runtime.name}. Use swingc compile for large ones.")
        first, name = windows[-1]
        covered = next((index for index in range(first, len(offers)) if name not in offers[index]), len(offers))
        ends = [*(first for first, _ in windows[1:]), covered]
        for number, ((first, name), end) in enumerate(zip(windows, ends, strict=True)):
            smallest, largest = SIZES[first] * (first > 0), SIZES[end] - 1 if end < len(SIZES) else None
            schedule, lowered = workshop.build(name), self._lowered(name)
            assert lowered is not None
            alike = proved(schedule).ranks_round_alike
            program = with_window(lowered, runtime, smallest, runtime.max_bytes_for(largest))
            content = b"".join(xml_bytes(checked(program, runtime, schedule.root)))
            placement = "inplace" if self._in_place else "outofplace"
            entry = TunedFile(
                file=f"{ALGOS}/{schedule.collective}_{placement}_{number:02}.xml",
                algorithm=name,
                in_place=self._in_place,
                min_bytes=smallest,
                max_bytes=largest,
                chunks=program.chunks,
                ranks_round_alike=alike,
                predicted_time_us={SIZES[index]: round(offers[index][name], 3) for index in range(first, end)},
                sha256=digest(content),
            )
            warnings = cautions(program, schedule.root) + [ROUNDING_WARNING] * (not alike)
            if largest is not None and end == covered:
                warnings.append(
                    f"calls from {size_text(largest + 1)} up get no file: all that fits needs too much scratch"
                )
            yield entry, content, warnings


def tune(
    dims: str | int | Sequence[int],
    folder: FilePath,
    collective: str = "allreduce",
    *,
    runtime: str = "azure",
    root: int = 0,
    ports: str | int = "all",
    instances: int = 1,
    proto: str = "Simple",
    allow_rank_rounding: bool = False,
    rank_map: RankMap | None = None,
    network: Network | None = None,
) -> Manifest:
    """Writes algos/, manifest.json and env.sh into `folder`, and returns the manifest."""
    options = {"runtime": runtime, "root": root, "ports": ports, "instances": instances, "proto": proto}
    request = Request.of(dims=dims, collective=collective, allow_rank_rounding=allow_rank_rounding, **options)
    goal = COLLECTIVES[request.collective]
    request = Request.of(**request.model_dump() | {"power_of_two_chunks": not goal.sliced})
    workshop, path = Workshop(request, rank_map, network), Path(folder).absolute()
    check_ranks(workshop.task.ranks)
    if workshop.runtime.original and ":" in str(path):
        raise InputError(f"{request.runtime} splits its list of files at colons, so choose a folder without one")
    target = TunedFolder(path)
    files = [file for in_place in (True, False) for file in _Placement(workshop, in_place).files()]
    contents = {entry.file: content for entry, content, _ in files}
    warnings = list(dict.fromkeys(warning for _, _, each in files for warning in each))
    if not workshop.runtime.original:
        warnings += [
            f"{quoted(name)} is not swingc's, and is kept; the runtime loads it too, so it may overlap or stop the rest"
            for name in target.strangers(contents)
        ]
    script = deployment.script_bytes(workshop.runtime, path, list(contents))
    # nccl-tests doubles the size, so it must start on a multiple of the chunk count.
    smallest = 4 * files[0][0].chunks
    smallest <<= max(0, SIZES[0].bit_length() - smallest.bit_length())
    command = (workshop.task.ranks, request.root if goal.rooted else None, (smallest, 1 << 30))
    manifest = Manifest(
        format="swingc-manifest",
        version=1,
        dims=request.dims,
        collective=request.collective,
        root=request.root,
        runtime=request.runtime,
        network=network_json(workshop.network),
        windows=tuple(entry for entry, _, _ in files),
        env_sha256=digest(script),
        log_line=deployment.log_line(workshop.runtime, request.collective, len(files)),
        test_command=deployment.nccl_tests_command(workshop.runtime, request.collective, *command),
        warnings=tuple(warnings),
    )
    target.replace(contents | {SCRIPT: script, MANIFEST: deployment.manifest_bytes(manifest)})
    return manifest
