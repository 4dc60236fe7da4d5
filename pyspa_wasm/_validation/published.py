"""Published values: the report, NREL's rise and set table, NOAA's calculator, and JPL."""

from __future__ import annotations

import csv
import json
import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.spa import spa, spa_formatted
from pyspa_wasm._calls.sun_events import sun_events
from pyspa_wasm._extras import MissingExtraError
from pyspa_wasm._validation.report import DATA, Report, around, separation, table, verdict

Errors = Iterator[float]


def _rows(name: str) -> list[dict[str, str]]:
    with (DATA / name).open("r", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _values(key: str) -> Any:
    return json.loads((DATA / "published.json").read_bytes())[key]


def _place(row: dict[str, Any]) -> tuple[float, float]:
    return float(row["latitude"]), float(row["longitude"])


def _example_numbers() -> Errors:
    example = _values("worked_example")
    sun = spa_formatted(**example["inputs"])
    return (abs(getattr(sun, name) - value) for name, value in example["numbers"].items())


def _example_times() -> Errors:
    example = _values("worked_example")
    sun = spa_formatted(**example["inputs"])
    return (getattr(sun, name) != text for name, text in example["times"].items())


def _rise_and_set_table() -> Errors:
    for day in _rows("rise_set_published.csv"):
        sun = spa_formatted(f"{day['date']}T12:00", *_place(day), timezone=float(day["timezone"]))
        yield from (getattr(sun, name) != day[name] for name in ("sunrise", "suntransit", "sunset"))


def _noaa_angles() -> Errors:
    for city in _values("noaa"):
        sun = position(f"{city['date']}T{city['utc']}Z", *_place(city), fields=city["angles"])
        yield from (abs(sun[name] - value) for name, value in city["angles"].items())


def _noaa_times() -> Errors:
    for city in _values("noaa"):
        day = sun_events(city["date"], *_place(city), timezone=city["timezone"])
        yield abs(day.day_length.total_seconds() - 60 * city["day_minutes"])
        for name, text in city["times"].items():
            theirs = datetime.fromisoformat(f"{city['date']}T{text}")
            yield abs((getattr(day, name).replace(tzinfo=None) - theirs).total_seconds())


def _zone(row: dict[str, str]) -> str | float:
    return row["timezone"] if row["timezone"][0].isalpha() else float(row["timezone"])


def _jpl_events() -> Errors:
    """Each day's worst error as a share of its tolerance. A wrong kind or absence is infinite."""
    for row in _rows("events_jpl.csv"):
        day = sun_events(
            row["date"], *_place(row), timezone=_zone(row), horizon=float(row["horizon"])
        )
        shares = [0 if day.kind == row["kind"] else math.inf]
        for name in ("sunrise", "transit", "sunset"):
            ours = getattr(day, name)
            if ours and row[name]:
                error = ours - datetime.fromisoformat(row[name].replace("Z", "+00:00"))
                shares.append(
                    abs(error.total_seconds()) / float(row.get(f"{name}_tolerance_s", 0.25))
                )
            elif ours or row[name]:
                shares.append(math.inf)
        yield max(shares)


def _seconds_off() -> dict[str, list[tuple[float, float]]]:
    """Latitude and error of each rise and set that JPL and we both have. A.2 has one horizon."""
    errors: dict[str, list[tuple[float, float]]] = {"sun_events": [], "appendix A.2": []}
    for row in _rows("events_jpl.csv"):
        if abs(float(row["horizon"]) + 0.83337) > 1e-4:
            continue
        day = sun_events(row["date"], *_place(row), timezone=_zone(row))
        sun, latitude = spa(day.transit, *_place(row)), abs(float(row["latitude"]))
        east = (day.transit.utcoffset() or timedelta()) / timedelta(hours=1)
        for name in filter(row.get, ("sunrise", "sunset")):
            true = datetime.fromisoformat(row[name].replace("Z", "+00:00")).timestamp()
            ours = getattr(day, name).timestamp(), (getattr(sun, name) - east) * 3600
            for pairs, found in zip(errors.values(), ours, strict=True):
                if not math.isnan(found):
                    pairs.append((latitude, float(around(found - true, 86400))))
    return errors


def _sunrise_errors() -> dict[str, dict[str, float]]:
    found = {}
    for name, pairs in _seconds_off().items():
        latitude, seconds = np.array(pairs).T
        found[name] = {
            "events": len(seconds),
            "median": float(np.median(seconds)),
            "largest below 60 degrees": float(seconds[latitude < 60].max()),
            "largest above": float(seconds[latitude >= 60].max()),
            "percent over 30 s": 100 * float((seconds > 30).mean()),
        }
    return found


def _jpl_positions(**deltas: Any) -> Errors:
    rows = _rows("positions_jpl.csv")
    times = [row.pop("time") for row in rows]
    jpl: dict[str, Any] = {name: np.array([float(row[name]) for row in rows]) for name in rows[0]}
    truth = jpl.pop("true_zenith"), jpl.pop("azimuth")
    sun = position(times, **jpl, **deltas, fields=["true_zenith", "azimuth"])
    yield from separation(sun.true_zenith, sun.azimuth, *truth)


_CHECKS: list[tuple[str, Callable[[], Errors], float, str]] = [
    ("the report's example, numbers", _example_numbers, 1e-6, "degrees or minutes"),
    ("the report's example, times", _example_times, 0, "(1 if the text differs)"),
    ("ten days of rise and set", _rise_and_set_table, 0, "(1 if the text differs)"),
    ("NOAA, angles", _noaa_angles, 0.01, "degrees"),
    ("NOAA, times", _noaa_times, 60, "seconds"),
    ("JPL, solar days", _jpl_events, 1, "of each event's own tolerance"),
    ("JPL, positions with default deltas", _jpl_positions, 0.004, "degrees"),
    (
        "JPL, positions",
        partial(_jpl_positions, delta_t="auto", delta_ut1="auto"),
        0.0003,
        "degrees",
    ),
]


def check_published() -> Report:
    checks: list[dict[str, Any]] = []
    for name, measure, tolerance, unit in _CHECKS:
        try:
            errors = np.array(list(measure()), float)
        except MissingExtraError as error:
            checks.append({"status": "not run", "check": name, "reason": str(error)})
            continue
        largest = float(errors.max())
        found = {"values": len(errors), "largest": largest, "tolerance": tolerance, "unit": unit}
        checks.append({"status": verdict(largest <= tolerance), "check": name, **found})
    ran = [tuple(check.values()) for check in checks if "largest" in check]
    lines = table([("", "", "values", "largest error", "tolerance", ""), *ran])
    lines += [f"not run: {c['check']}: {c['reason']}" for c in checks if "reason" in c]
    seconds = _sunrise_errors()
    heading = ("rise and set against JPL, seconds", *seconds["sun_events"])
    lines += ["", *table([heading, *((name, *row.values()) for name, row in seconds.items())])]
    figures = {"checks": checks, "rise_and_set_seconds": seconds}
    return Report(all(c["status"] == verdict(True) for c in checks), lines, figures)
