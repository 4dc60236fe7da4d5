"""Seeded calls of spa.mjs's public functions, and the numbers that Python gives for each."""

from __future__ import annotations

import datetime as dt
import json
import math
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._calls.azimuth_crossings import azimuth_crossings
from pyspa_wasm._calls.crossings import crossings
from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.sun_events_array import sun_events_array
from pyspa_wasm._calls.sunlight import sunlight
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import EVENT_FIELDS, POSITION_FIELDS, SUNLIGHT_FIELDS
from pyspa_wasm._inputs.times.instants import MICROSECOND
from pyspa_wasm.skyline import Skyline, SkylineGrid

_ROWS = 300
_EPOCH = dt.datetime(1970, 1, 1, tzinfo=dt.timezone.utc)
_ZONES = ("America/Santiago", "Europe/Dublin", "Pacific/Auckland", "Asia/Kolkata", "-07:00")

_WORDS = (*EVENT_FIELDS["kind"].words, *POSITION_FIELDS["phase"].words, "")


class PublicCall(NamedTuple):
    name: str  # in JavaScript
    given: list[Any]
    expected: Array  # as calls.mjs lists them: times in milliseconds, and a word by its number


def _numbers(values: Array) -> Array:
    if values.dtype.kind == "U":
        return np.array([_WORDS.index(word) for word in values], float)
    if values.dtype.kind in "mM":
        return np.where(np.isnat(values), np.nan, values.view(np.int64) / 1000)
    return values


def _of_fields(fields: Mapping[str, Array]) -> Array:
    return np.concatenate([_numbers(values) for values in fields.values()])


def _of_crossings(found: list[Any]) -> Array:
    """A Date holds whole milliseconds."""
    rows = [(math.floor((time - _EPOCH) // MICROSECOND / 1000 + 0.5), x) for time, x in found]
    return np.array(rows, float).ravel()


def public_calls() -> Iterator[PublicCall]:
    rng = np.random.default_rng(2)

    def uniform(low: float, high: float) -> list[float]:
        return list(rng.uniform(low, high, _ROWS).tolist())

    times = rng.integers(-(10**14), 10**14, _ROWS)
    instants, place = times.astype("M8[ms]"), (uniform(-90, 90), uniform(-180, 180))
    hills = Skyline(np.sort(rng.uniform(0, 360, 20)).repeat(2), rng.uniform(-2, 40, 40))
    points = {"skyline": {"azimuths": hills.azimuths, "altitudes": hills.altitudes}}

    options: dict[str, Any] = {"slope": uniform(0, 180), "azm_rotation": 30, "pressure": 900}
    options["fields"] = list(POSITION_FIELDS)
    expected = _of_fields(position(instants, *place, **options))
    yield PublicCall("position", [times.tolist(), *place, options], expected)

    shades: list[Any] = [("1h", {"horizon": uniform(-9, 9)}), ("P3D", {}), ("1d", points)]
    for interval, shade in shades:
        light = options | {"fields": list(SUNLIGHT_FIELDS), "interval": interval, "label": "end"}
        in_python: Any = light | ({"skyline": hills} if shade is points else shade)
        expected = _of_fields(sunlight(instants, *place, **in_python))
        yield PublicCall("sunlight", [times.tolist(), *place, light | shade], expected)

    around, heights = rng.permutation(np.arange(0, 360, 20.0)), rng.uniform(-2, 40, (_ROWS, 18))
    north = uniform(-30, 30)
    grid = {"azimuths": around.tolist(), "altitudes": heights.ravel().tolist(), "grid_north": north}
    in_python = light | {"skyline": SkylineGrid(around, heights, grid_north=north)}
    expected = _of_fields(sunlight(instants, *place, **in_python))
    yield PublicCall("sunlight", [times.tolist(), *place, light | {"skyline": grid}], expected)

    # Years in which every zone database agrees on these zones.
    dates = rng.integers(11_000, 20_000, _ROWS).astype("M8[D]").astype(str).tolist()
    options = {"timezone": rng.choice(_ZONES, _ROWS).tolist(), "fields": list(EVENT_FIELDS)}
    expected = _of_fields(sun_events_array(dates, *place, **options))
    yield PublicCall("sunEventsArray", [dates, *place, options], expected)

    for date, latitude, longitude in list(zip(dates, *place, strict=True))[:10]:
        end = str(np.datetime64(date) + np.timedelta64(3, "D"))
        span: Any = [date, end, latitude, longitude]
        options = {"timezone": -7, "delta_ut1": 0.3, "temperature": -5}
        yield PublicCall("crossings", [*span, options], _of_crossings(crossings(*span, **options)))
        expected = _of_crossings(crossings(*span, **options, skyline=hills))
        yield PublicCall("crossings", [*span, options | points], expected)
        span = [*span, 100]
        expected = _of_crossings(azimuth_crossings(*span, **options))
        yield PublicCall("azimuthCrossings", [*span, options], expected)


def as_json(calls: list[PublicCall]) -> bytes:
    return json.dumps([{"name": call.name, "given": call.given} for call in calls]).encode()


def calls_at_fault(calls: list[PublicCall], outputs: bytes) -> list[str]:
    found, faulty = np.frombuffer(outputs, "<f8"), set()
    for call in calls:
        own, found = found[: len(call.expected)], found[len(call.expected) :]
        if not np.array_equal(own, call.expected, equal_nan=True):
            faulty.add(f"{call.name}()")
    return sorted(faulty | ({f"{calls[-1].name}()"} if len(found) else set()))
