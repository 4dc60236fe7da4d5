"""The chart of a run."""

from pathlib import Path
from typing import Any


def duration(ns: float) -> str:
    scale, unit = (1, "ns") if ns < 999.5 else (1e3, "µs") if ns < 999_500 else (1e6, "ms")
    return f"{ns / scale:.3g} {unit}"


def draw(races: list[dict[str, Any]], path: Path) -> None:
    from matplotlib.figure import Figure

    counts = [len(race["ns_per_row"]) for race in races]
    heights = [max(counts[first : first + 3]) for first in range(0, len(races), 3)]
    figure = Figure(
        figsize=(13, 0.21 * sum(heights) + 0.4 * len(heights) + 0.4), layout="constrained"
    )
    grid = figure.add_gridspec(len(heights), 3, height_ratios=heights)
    figure.suptitle("Time per row or call: shorter is faster, on a logarithmic scale")
    for place, race in enumerate(races):
        names, times = zip(*sorted(race["ns_per_row"].items(), key=lambda i: -i[1]), strict=True)
        axes = figure.add_subplot(grid[place])
        colours = ["#e8850c" if name == race["ours"] else "#9aa7b3" for name in names]
        bars = axes.barh(names, times, color=colours, log=True)
        axes.bar_label(bars, list(map(duration, times)), padding=3, fontsize=8)
        top = len(names) - 0.5
        axes.set(xlim=(1, max(times) * 30), ylim=(top - heights[place // 3], top), xticks=[])
        axes.set_title(race["title"], fontsize=10, loc="left")
        axes.tick_params(which="both", length=0, labelsize=8)
        axes.spines[:].set_visible(False)
    figure.savefig(path, dpi=100)
