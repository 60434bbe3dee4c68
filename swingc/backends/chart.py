"""A goodput chart in the manner of the paper's, and the same figures as CSV."""

import csv
import io
from typing import TYPE_CHECKING

from swingc.backends.palette import COLOURS
from swingc.cost.comparison import Table, goodputs_gbps
from swingc.words import shape_text, size_text

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

CHART_FORMATS = ("png", "svg", "pdf")
_FAMILIES = ("swing", "recdoub", "bucket", "ring", "mirrored-recdoub", "trivance", "swing-hybrid")
_MARKERS = "osD^vPX"


def csv_text(table: Table) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    deficiencies = [f"{kind}_deficiency" for kind in ("latency", "bandwidth", "congestion")]
    writer.writerow(["algorithm", "size", "time_us", "goodput_gbps", "lower_bound_us", *deficiencies, "choice"])
    for name, pricing in table.algorithms.items():
        # A spreadsheet would run a stored schedule's name as a formula.
        cell = "'" + name if name.startswith(("=", "+", "-", "@")) else name
        for index, size in enumerate(table.sizes):
            figures = [pricing.time_us[index], pricing.goodput_gbps[index], table.lower_bound_us[index]]
            choice = pricing.choices[index] if pricing.choices else ""
            writer.writerow([cell, size, *figures, *(getattr(pricing, each) for each in deficiencies), choice])
    return text.getvalue()


def label_sizes(axes: "Axes", sizes: tuple[int, ...]) -> None:
    ticks = sizes[:: 1 + len(sizes) // 9]
    axes.set_xscale("log", base=2)
    axes.set_xticks(ticks, [size_text(size) for size in ticks], fontsize=8)
    axes.set_xlabel("vector size")
    axes.grid(alpha=0.25)


def figure_bytes(figure: "Figure", format: str) -> bytes:
    """Without dates and random ids, so that equal requests give equal bytes."""
    import matplotlib

    output = io.BytesIO()
    undated = {"png": {"Software": None}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}[format]
    with matplotlib.rc_context({"svg.hashsalt": "swingc"}):
        figure.savefig(output, format=format, dpi=110, metadata=undated)
    return output.getvalue()


def chart_bytes(table: Table, format: str) -> bytes:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 7 if table.swing_gain else 5), layout="constrained")
    rows = figure.add_gridspec(2 if table.swing_gain else 1, height_ratios=[3, 1.2] if table.swing_gain else [1])
    axes = figure.add_subplot(rows[0])
    bound = goodputs_gbps(table.sizes, table.lower_bound_us)
    axes.plot(table.sizes, bound, color="grey", linestyle=":", label="bound")
    for number, (name, pricing) in enumerate(table.algorithms.items()):
        family = name.removesuffix("-bw").removesuffix("-lat")
        style = (_FAMILIES.index(family) if family in _FAMILIES else number) % len(_FAMILIES)
        axes.plot(
            table.sizes,
            pricing.goodput_gbps,
            label=" " * name.startswith("_") + name.replace("$", r"\$"),
            color="black" if pricing.choices else COLOURS[style],
            linestyle="--" if name.endswith("-lat") else "-",
            marker="*" if pricing.choices else _MARKERS[style],
            markersize=4,
        )
    axes.set_title(f"{table.collective} on a {shape_text(table.dims)} {table.topology} (modelled)")
    axes.set_ylabel("goodput (Gb/s)")
    axes.legend(fontsize=8)
    label_sizes(axes, table.sizes)
    if table.swing_gain:
        gains = figure.add_subplot(rows[1])
        gains.axhline(0, color="grey", linewidth=0.8)
        gains.plot(table.sizes, [100 * (gain - 1) for gain in table.swing_gain], color=COLOURS[0], marker="o")
        gains.set_ylabel("Swing's gain over\nthe best rival (%)")
        label_sizes(gains, table.sizes)
    return figure_bytes(figure, format)
