"""A whole deployment: for each placement, files whose size windows meet with no gap or overlap."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from pathlib import Path

from swingc.backends.manifest import MANIFEST, Manifest, TunedFile, manifest_bytes
from swingc.errors import FitError
from swingc.files import FilePath
from swingc.findings import ROUNDING_WARNING
from swingc.frontend.network import Network, network_json
from swingc.frontend.rank_map import RankMap
from swingc.frontend.request import Request
from swingc.ir.collective import COLLECTIVES
from swingc.jobs.candidates import Candidates
from swingc.jobs.proofs import checked, proved
from swingc.jobs.tuned_folder import TunedFolder, digest
from swingc.progress import track
from swingc.search.windows import best_windows
from swingc.targets.deployment import PROGRAM_FOLDER, DeployedFile
from swingc.targets.interface import Program, size_for_scratch
from swingc.targets.window import Window
from swingc.words import quoted, size_text

SIZES = tuple(1 << power for power in range(10, 37))
_WIDEST_ELEMENT = 8
_MSCCL_SCRATCH_FACTOR = 8  # where every schedule needs scratch, msccl gets this many times the modest amount


class _Placement:
    def __init__(self, candidates: Candidates, in_place: bool) -> None:
        self._candidates, self._in_place = candidates, in_place
        self._settings = replace(candidates.settings, in_place=in_place)
        self._deployment = candidates.target.deployment(self._settings.runtime)
        self._lowered = cache(lambda name: candidates.program_if_it_fits(name, self._settings))
        self._chunks = cache(lambda name: candidates.schedule(name).chunks)

    def _serves(self, name: str, size: int, scratch_factor: float) -> bool:
        """Whether the file fits, is chosen by power-of-two calls from this size, and is sparing until the next."""
        if not self._candidates.task.collective.sliced and self._chunks(name) * _WIDEST_ELEMENT > size:
            return False
        program = self._lowered(name)
        if program is None:
            return False
        modest = size_for_scratch(program)
        return modest is None or 2 * size <= modest * scratch_factor

    def _offers(self) -> list[dict[str, float]]:
        """For each size that can be served, the time there of every size's winner that may serve it."""
        candidates, winners, factors = self._candidates, [], []
        last_resort = _MSCCL_SCRATCH_FACTOR if self._deployment.allocates_at_start else float("inf")
        for size in track(SIZES, "choosing", len(SIZES)):
            for factor in (1, last_resort):
                winner = next(
                    (name for name in candidates.chooser.ranked(size) if self._serves(name, size, factor)), None
                )
                if winner:
                    winners.append(winner)
                    factors.append(factor)
                    break
            else:
                break
        return [
            {
                name: candidates.chooser.time_us(name, size)
                for name in dict.fromkeys(winners)
                if self._serves(name, size, factor)
            }
            for size, factor in zip(SIZES, factors, strict=False)
        ]

    def files(self) -> Iterator[tuple[TunedFile, Program, bytes, list[str]]]:
        candidates, runtime = self._candidates, self._settings.runtime
        offers = self._offers()
        windows = best_windows(offers, self._deployment.most_files // 2)
        if not windows:
            candidates.program("swing-bw", self._settings)  # its refusal says why
            raise FitError(f"no schedule for small calls fits {runtime}. Use swingc compile for large ones.")
        first, name = windows[-1]
        covered = next((index for index in range(first, len(offers)) if name not in offers[index]), len(offers))
        ends = [*(first for first, _ in windows[1:]), covered]
        for number, ((first, name), end) in enumerate(zip(windows, ends, strict=True)):
            smallest, largest = SIZES[first] * (first > 0), SIZES[end] - 1 if end < len(SIZES) else None
            schedule, lowered = candidates.schedule(name), self._lowered(name)
            assert lowered is not None
            alike = proved(schedule).ranks_round_alike
            program = checked(lowered.serving(Window(smallest, largest)), schedule.root)
            content = b"".join(program.content())
            placement = "inplace" if self._in_place else "outofplace"
            entry = TunedFile(
                file=f"{PROGRAM_FOLDER}/{schedule.collective}_{placement}_{number:02}.xml",
                algorithm=name,
                in_place=self._in_place,
                min_bytes=smallest,
                max_bytes=largest,
                chunks=program.chunks,
                ranks_round_alike=alike,
                predicted_time_us={SIZES[index]: round(offers[index][name], 3) for index in range(first, end)},
                sha256=digest(content),
            )
            warnings = program.cautions(schedule.root) + [ROUNDING_WARNING] * (not alike)
            if largest is not None and end == covered:
                warnings.append(
                    f"calls from {size_text(largest + 1)} up get no file: all that fits needs too much scratch"
                )
            yield entry, program, content, warnings


def tune(
    dims: str | int | Sequence[int],
    folder: FilePath,
    collective: str = "allreduce",
    *,
    runtime: str = "azure",
    root: int = 0,
    ports: str | int = "all",
    instances: int | None = 1,
    proto: str | None = "Simple",
    allow_rank_rounding: bool = False,
    rank_map: RankMap | None = None,
    network: Network | None = None,
) -> Manifest:
    """Writes algos/, manifest.json and env.sh into `folder`, and returns the manifest."""
    options = {"runtime": runtime, "root": root, "ports": ports, "instances": instances, "proto": proto}
    request = Request.of(dims=dims, collective=collective, allow_rank_rounding=allow_rank_rounding, **options)
    declared = COLLECTIVES[request.collective]
    request = Request.of(**request.model_dump() | {"power_of_two_chunks": not declared.sliced})
    candidates, path = Candidates(request, rank_map, network), Path(folder).absolute()
    candidates.check_request()
    deployment = candidates.target.deployment(request.runtime)
    deployment.check_folder(path)
    target = TunedFolder(path, deployment.script_name)
    files = [file for in_place in (True, False) for file in _Placement(candidates, in_place).files()]
    contents = {entry.file: content for entry, _, content, _ in files}
    warnings = list(dict.fromkeys(warning for *_, each in files for warning in each))
    if deployment.loads_every_file:
        warnings += [
            f"{quoted(name)} is not swingc's, and is kept; the runtime loads it too, so it may overlap or stop the rest"
            for name in target.strangers(contents)
        ]
    script = deployment.script(
        path,
        [
            DeployedFile(
                path=entry.file,
                collective=declared,
                ranks=program.ranks,
                in_place=entry.in_place,
                window=program.window,
                chunks=entry.chunks,
            )
            for entry, program, *_ in files
        ],
    )
    # nccl-tests doubles the size, so it must start on a multiple of the chunk count.
    smallest = 4 * files[0][0].chunks
    smallest <<= max(0, SIZES[0].bit_length() - smallest.bit_length())
    manifest = Manifest(
        format="swingc-manifest",
        version=1,
        dims=request.dims,
        collective=request.collective,
        root=request.root,
        runtime=request.runtime,
        network=network_json(candidates.network),
        windows=tuple(entry for entry, *_ in files),
        env_sha256=digest(script),
        log_line=deployment.log_line(declared, len(files)),
        test_command=deployment.test_command(declared, candidates.task.ranks, request.root, (smallest, 1 << 30)),
        warnings=tuple(warnings),
    )
    target.replace(contents | {deployment.script_name: script, MANIFEST: manifest_bytes(manifest)})
    return manifest
