"""The charts of a run."""

from pathlib import Path
from typing import Any

from works import COPIES, KERNEL, NATIVE

# Where a label stands, for points that have a close neighbour.
_LABEL_POINTS = {
    "sg2": (-8, -3),
    "sunwhere (PSA)": (8, 3),
    "pyorbital": (-4, -14),
}
# These have one error, and times in any order, so their labels are stacked by time.
_STACKED = ("solar-spa", "sunposition", "pvlib", "pvlib numba")


def duration(ns: float) -> str:
    scale, unit = (1, "ns") if ns < 999.5 else (1e3, "µs") if ns < 999_500 else (1e6, "ms")
    return f"{ns / scale:.3g} {unit}"


def _colour(name: str) -> str:
    return "#d9730d" if name.startswith("pyspa-wasm") else "#4d6275"


def _is_package(name: str) -> bool:
    return name not in (NATIVE, KERNEL, COPIES)


def _timed_sides(race: dict[str, Any]) -> dict[str, Any]:
    sides = {race["ours"]["name"]: race["ours"], **race["peers"]}
    return {
        name: side for name, side in sides.items() if "ns_per_row" in side and _is_package(name)
    }


def _time_against_error(axes: Any, results: dict[str, Any]) -> None:
    sides = _timed_sides(results["works"]["minutes"])
    times = {name: side["ns_per_row"] for name, side in sides.items()}
    stack = sorted(times.keys() & _STACKED, key=times.__getitem__)
    offsets = _LABEL_POINTS | {name: (8, 11 * rank - 17) for rank, name in enumerate(stack)}
    for name, ns in times.items():
        point = results["contenders"][name]["error_deg"], ns
        axes.plot(*point, "o", color=_colour(name), markersize=8)
        across, up = offsets.get(name, (8, -3))
        style = {"textcoords": "offset points", "ha": "left" if across > 0 else "right"}
        axes.annotate(f"{name}  {duration(ns)}", point, (across, up), **style)
    axes.set(xlabel="Largest error against NREL's values, degrees", ylabel="Nanoseconds a row")
    axes.set(xlim=(1e-8, 1), title="A year of minutes on one thread: lower left is better")


def _time_against_rows(axes: Any, results: dict[str, Any]) -> None:
    races = {
        int(key.removeprefix("rows-")): _timed_sides(race)
        for key, race in results["works"].items()
        if key.startswith("rows-")
    }
    for name in results["contenders"]:
        # A package that was timed on a sample has no point at that size.
        points = [
            (rows, rows * sides[name]["ns_per_row"] / 1e9)
            for rows, sides in races.items()
            if name in sides and sides[name]["rows"] == rows
        ]
        if points:
            ours = {"color": _colour(name), "linewidth": 2.5} if name.startswith("pyspa") else {}
            axes.plot(*zip(*points, strict=True), "o-", label=name, markersize=4, **ours)
    axes.set(xlabel="Rows", ylabel="Seconds a call", title="A series at one site, on one thread")
    axes.legend(frameon=False, ncols=2, fontsize=9)


def draw(results: dict[str, Any], folder: Path) -> None:
    from matplotlib import colormaps
    from matplotlib.figure import Figure

    charts = {"minutes": ("speed", _time_against_error), "rows-1": ("rows", _time_against_rows)}
    for key in charts.keys() & results["works"].keys():
        figure = Figure(figsize=(8, 4.8), layout="constrained")
        axes = figure.add_subplot(xscale="log", yscale="log")
        axes.set_prop_cycle(color=[colormaps["tab10"](i) for i in range(10) if i != 1])
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
        name, plot = charts[key]
        plot(axes, results)
        figure.savefig(folder / f"{name}.png", dpi=100)
