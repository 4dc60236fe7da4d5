"""A run's figures as lines of text, and how they agree with those of the run before."""

from collections.abc import Iterator
from typing import Any

from chart import duration
from pyspa_wasm._validation.report import table

_AGREEMENT = 0.1


def _error(error: float | None) -> str:
    return "" if error is None else f"{error:.1e}"


def contender_lines(about: dict[str, dict[str, Any]]) -> list[str]:
    rows = [
        (name, "missing", facts["missing"])
        if "missing" in facts
        else (name, facts["version"] or "", _error(facts["error_deg"]))
        for name, facts in about.items()
    ]
    return table([("package", "version", "largest error against NREL, degrees"), *rows])


def _side_row(name: str, side: dict[str, Any], our_rows: int) -> tuple[str, ...]:
    name = f"{name}: {side['task']}" if side.get("task") else name
    if "ns_per_row" not in side:
        return "", name, "not measured", "", ""
    remarks = []
    if target := side.get("target"):
        outcome = "met" if side["ratio"].median >= target else "MISSED"
        remarks.append(f"target {target:.3g}: {outcome}")
    if side["error"] is not None:
        remarks.append(f"error {_error(side['error'])}")
    if side["rows"] != our_rows:
        remarks.append(f"on {side['rows']:,} rows")
    return "", name, duration(side["ns_per_row"]), str(side.get("ratio", "")), ", ".join(remarks)


def race_lines(race: dict[str, Any]) -> list[str]:
    us = race["ours"]
    sides = [(us["name"], us), *race["peers"].items()]
    rows = [_side_row(name, side, us.get("rows", 0)) for name, side in sides]
    return [race["title"], *table(rows)]


def study_lines(key: str, figures: dict[str, Any]) -> list[str]:
    return [key, *table([("", *item) for item in figures.items()])]


def _medians(stored: Any, path: tuple[str, ...] = ()) -> Iterator[tuple[str, float]]:
    """Every ratio in a run's JSON, by the keys that lead to it."""
    if isinstance(stored, dict) and "median" in stored:
        yield ", ".join(key for key in path if key not in ("peers", "ratio")), stored["median"]
    elif isinstance(stored, dict):
        for key, part in stored.items():
            yield from _medians(part, (*path, key))


def agreement_lines(stored: dict[str, Any], earlier: dict[str, Any]) -> list[str]:
    now, then = dict(_medians(stored)), dict(_medians(earlier))
    changes = {name: now[name] / then[name] - 1 for name in now if name in then}
    apart = [("", name, f"{by:+.0%}") for name, by in changes.items() if abs(by) > _AGREEMENT]
    share = f"{len(changes) - len(apart)} of {len(changes)}"
    return [
        f"{share} ratios are within {_AGREEMENT:.0%} of the last run's (target: nine in ten).",
        *(table(apart) if apart else []),
    ]
