"""Request to verified schedule to files."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from swingc.algorithms.table import AUTO
from swingc.errors import InputError
from swingc.files import FilePath, write_all
from swingc.frontend.network import Network
from swingc.frontend.rank_map import RankMap
from swingc.frontend.request import Request
from swingc.frontend.view import View
from swingc.ir.schedule import Schedule
from swingc.jobs.auto import cheapest
from swingc.jobs.candidates import Candidates
from swingc.jobs.formats import format_of
from swingc.jobs.proofs import checked, proved
from swingc.jobs.window import with_window
from swingc.targets.interface import Program


class Build:
    """A request carried out. Lowering waits until XML is asked for."""

    def __init__(self, candidates: Candidates, formats: Sequence[str] = (), must_fit: bool = False) -> None:
        """Naming the `formats` to come lets what they cannot hold be refused before the proof."""
        self.candidates, request = candidates, candidates.request
        if request.algorithm == AUTO and request.size is None:
            raise InputError("--algorithm auto chooses for one call size: give it with --size, such as --size 2MiB")
        if "xml" in formats:
            candidates.check_request()
        name = request.algorithm
        if name == AUTO and request.size:
            name = cheapest(candidates, request.size, must_fit or "xml" in formats, must_verify=True)
        self.schedule = candidates.schedule(name)
        if "xml" in formats:
            _ = self._lowered
        if "json" in formats:
            from swingc.backends.json import check_json_size

            check_json_size(self.schedule)
        self.ranks_round_alike = proved(self.schedule).ranks_round_alike
        self.notes: list[str] = []

    @cached_property
    def _lowered(self) -> Program:
        return self.candidates.program(self.schedule.algorithm, self.candidates.settings)

    @cached_property
    def program(self) -> Program:
        request = self.candidates.request
        return checked(with_window(self._lowered, self.candidates.target, request), request.root)

    def content(self, format: str, view: View | None) -> Iterable[bytes]:
        # Each back end is imported only when it is used, to keep start-up short.
        if format == "xml":
            return self.program.content()
        if format == "json":
            from swingc.backends.json import check_json_size, json_bytes

            check_json_size(self.schedule)
            return json_bytes(self.schedule)
        from swingc.jobs.render import Drawing

        drawing = Drawing(self.schedule, view or View(), self.candidates.network, self.candidates.request.size)
        content = drawing.content(format)
        self.notes += [note for note in drawing.notes if note not in self.notes]
        return [content]


class Compilation:
    """A verified schedule, with the options for writing it. `compile` makes it."""

    def __init__(self, build: Build) -> None:
        self._build = build

    @property
    def schedule(self) -> Schedule:
        return self._build.schedule

    @property
    def ranks_round_alike(self) -> bool:
        """Whether all ranks add in one order, and so get the same floating-point bits."""
        return self._build.ranks_round_alike

    def text(self, format: str = "xml", *, view: View | None = None) -> str:
        """The schedule as xml, json, dot, svg or html."""
        return b"".join(self._build.content(format_of("", format), view)).decode()

    def write(self, *paths: FilePath, view: View | None = None) -> None:
        """Writes all the files or none. Each suffix picks a format."""
        write_all({Path(path): self._build.content(format_of(path, None), view) for path in paths})


def compile(
    dims: str | int | Sequence[int],
    collective: str = "allreduce",
    *,
    algorithm: str = "swing-bw",
    runtime: str = "azure",
    in_place: bool = True,
    root: int = 0,
    ports: str | int = "all",
    instances: int = 1,
    proto: str | None = None,
    min_bytes: str | int = 0,
    max_bytes: str | int | None = None,
    size: str | int | None = None,
    allow_rank_rounding: bool = False,
    power_of_two_chunks: bool = False,
    rank_map: RankMap | None = None,
    network: Network | None = None,
) -> Compilation:
    """Builds and proves a schedule. The arguments are the options of `swingc compile`."""
    request = Request.of(
        dims=dims,
        collective=collective,
        algorithm=algorithm,
        runtime=runtime,
        in_place=in_place,
        root=root,
        ports=ports,
        instances=instances,
        proto=proto,
        min_bytes=min_bytes,
        max_bytes=max_bytes,
        size=size,
        allow_rank_rounding=allow_rank_rounding,
        power_of_two_chunks=power_of_two_chunks,
    )
    return Compilation(Build(Candidates(request, rank_map, network), must_fit=True))
