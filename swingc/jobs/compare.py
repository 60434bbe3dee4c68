"""Prices algorithms and stored schedules side by side."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path

from swingc.algorithms.table import ALGORITHMS, AUTO, IN_THE_PAPER, find
from swingc.backends.chart import CHART_FORMATS, chart_bytes, csv_text
from swingc.cost.bound import lower_bound_us
from swingc.cost.comparison import SWINGS, Pricing, Table, goodputs_gbps
from swingc.cost.model import Routed, route
from swingc.errors import InputError
from swingc.files import FilePath, write_all
from swingc.frontend.network import Network, speeds_of
from swingc.frontend.rank_map import RankMap
from swingc.frontend.request import Request
from swingc.frontend.spelling import parse_algorithm, parse_list, parse_positive_size
from swingc.ir.schedule import Schedule, title
from swingc.jobs.auto import cheapest
from swingc.jobs.candidates import Candidates
from swingc.jobs.formats import format_of
from swingc.jobs.load import load
from swingc.jobs.proofs import proved
from swingc.progress import track
from swingc.words import shape_text

PAPER_SIZES = tuple(32 * 4**power for power in range(13))
OUTPUT_FORMATS = ("json", "csv", *CHART_FORMATS)
_MOST_SIZES = 256


@dataclass(frozen=True, kw_only=True)
class Comparison(Table):
    def write(self, *paths: FilePath) -> None:
        """Writes all the files or none: .json, .csv, or a chart as .png, .svg or .pdf."""
        write_all({Path(path): [content(self, format_of(path, None, OUTPUT_FORMATS))] for path in paths})


def content(table: Table, format: str) -> bytes:
    if format in CHART_FORMATS:
        return chart_bytes(table, format)
    if format == "csv":
        return csv_text(table).encode()
    document = {"format": "swingc-comparison", "version": 1} | asdict(table)
    document["algorithms"] = {
        name: {key: value for key, value in asdict(pricing).items() if value is not None}
        for name, pricing in table.algorithms.items()
    }
    return json.dumps(document).encode() + b"\n"


def compare(
    dims: str | int | Sequence[int] | None = None,
    collective: str | None = None,
    *,
    algorithms: str | Sequence[str] | None = None,
    sizes: str | Sequence[str | int] | None = None,
    schedules: Sequence[FilePath | Schedule] = (),
    network: Network | None = None,
    root: int | None = None,
    ports: str | int = "all",
    runtime: str = "azure",
    allow_rank_rounding: bool = False,
    power_of_two_chunks: bool = False,
    rank_map: RankMap | None = None,
) -> Comparison:
    """Routes each schedule once, and prices it at every size. Stored `schedules` give the defaults."""
    stored = dict(map(_named, schedules))
    first = next(iter(stored.values()), None)
    if dims is None and first is None:
        raise InputError("give a shape with --dims, or a stored schedule with --schedule")
    request = Request.of(
        dims=first.dims if first and dims is None else dims,
        collective=collective or (first.collective if first else "allreduce"),
        root=(first.root if first else 0) if root is None else root,
        ports=ports,
        runtime=runtime,
        allow_rank_rounding=allow_rank_rounding,
        power_of_two_chunks=power_of_two_chunks,
    )
    speeds_of(network or Network(), request.dims)
    priced = _Prices(Candidates(request, rank_map, network), _sizes(sizes))
    names = [*ALGORITHMS, AUTO] if algorithms is None else [parse_algorithm(name) for name in parse_list(algorithms)]
    for name in names:
        if name != AUTO:
            find(name)
    pricings, notes = {}, []
    for name in track(dict.fromkeys(names), "comparing", len(names)):
        try:
            pricings[name] = priced.auto() if name == AUTO else priced.named(name)
        except InputError as reason:
            notes.append(f"left out: {reason}" if str(reason).startswith(name) else f"left out: {name}: {reason}")
    pricings |= {name: priced.stored(schedule) for name, schedule in stored.items()}
    if not pricings:
        raise InputError("nothing is left to compare. " + " ".join(notes))
    return priced.table(pricings, notes)


def _named(source: FilePath | Schedule) -> tuple[str, Schedule]:
    return (f"stored {source.algorithm}", source) if isinstance(source, Schedule) else (str(source), load(source))


def _sizes(given: str | Sequence[str | int] | None) -> tuple[int, ...]:
    sizes = PAPER_SIZES if given is None else tuple(map(parse_positive_size, parse_list(given)))
    if not 1 <= len(sizes) <= _MOST_SIZES:
        raise InputError(f"give from 1 to {_MOST_SIZES} sizes, such as --sizes 32B,2MiB")
    return sizes


class _Prices:
    def __init__(self, candidates: Candidates, sizes: tuple[int, ...]) -> None:
        self._candidates, self._chooser, self._sizes = candidates, candidates.chooser, sizes

    def _timed(self, times: list[float]) -> Pricing:
        return Pricing(time_us=tuple(times), goodput_gbps=goodputs_gbps(self._sizes, times))

    def _routed(self, routed: Routed) -> Pricing:
        return replace(
            self._timed([self._chooser.speeds.time_us(routed.cost, size) for size in self._sizes]),
            steps=int(routed.cost.steps),
            latency_deficiency=routed.latency_deficiency,
            bandwidth_deficiency=routed.bandwidth_deficiency,
            congestion_deficiency=routed.congestion_deficiency,
            busiest_link=routed.busiest_link(self._chooser.speeds),
        )

    def named(self, name: str) -> Pricing:
        return self._routed(self._chooser.routed(name))

    def auto(self) -> Pricing:
        choices = tuple(cheapest(self._candidates, size) for size in track(self._sizes, "choosing", len(self._sizes)))
        times = [self._chooser.time_us(name, size) for name, size in zip(choices, self._sizes, strict=True)]
        return replace(self._timed(times), choices=choices)

    def stored(self, schedule: Schedule) -> Pricing:
        """A rank map, or another shape of as many ranks, moves its ranks and leaves its messages."""
        task, positions = self._candidates.task, self._candidates.positions
        if schedule.ranks != task.ranks or schedule.collective != task.collective.name:
            raise InputError(f"the stored {title(schedule)} is no {task.collective.name} for {shape_text(task.dims)}")
        proved(schedule)
        if positions is not None:
            schedule = replace(schedule, positions=positions)
        return self._routed(route(schedule, self._chooser.fabric))

    def table(self, pricings: dict[str, Pricing], notes: list[str]) -> Comparison:
        candidates, chooser = self._candidates, self._chooser
        task, root = candidates.task, candidates.request.root
        root_at = root if candidates.positions is None else int(candidates.positions[root])

        def fastest(names: list[str]) -> list[tuple[str, float]]:
            return [
                min(((name, pricings[name].time_us[index]) for name in names), key=lambda entry: round(entry[1], 9))
                for index in range(len(self._sizes))
            ]

        swings = [name for name in pricings if name in SWINGS]
        rivals = [name for name in pricings if name in IN_THE_PAPER and name not in SWINGS]

        def gain_over(names: list[str]) -> tuple[float, ...] | None:
            if not (swings and names and task.sides):
                return None
            return tuple(rival / swing for (_, rival), (_, swing) in zip(fastest(names), fastest(swings), strict=True))

        return Comparison(
            dims=task.dims,
            collective=task.collective.name,
            topology=candidates.network.topology,
            sizes=self._sizes,
            lower_bound_us=tuple(
                lower_bound_us(task.collective, task.ranks, root_at, chooser.fabric, chooser.speeds, size)
                for size in self._sizes
            ),
            algorithms=pricings,
            winners=tuple(name for name, _ in fastest([name for name in pricings if name != AUTO] or [AUTO])),
            swing_gain=gain_over(rivals),
            swing_gain_unmirrored=gain_over([name for name in rivals if not name.startswith("mirrored")]),
            notes=tuple(notes),
        )
