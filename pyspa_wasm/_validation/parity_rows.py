"""The inputs of the parity check, and which of them are ill-conditioned."""

from __future__ import annotations

import inspect

import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._calls.spa import NUMBER_NAMES, spa
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.numeric.horizons import limb_horizon
from pyspa_wasm._inputs.times.calendars import CLOCK_NAMES
from pyspa_wasm._validation.scenarios import load_scenarios
from pyspa_wasm.values import CalendarTime, SpaResult

COLUMNS = (*CLOCK_NAMES[:7], *NUMBER_NAMES, "function")
_SEED = 20031017
_DIRECTION, _RISE_AND_SET = SpaResult._fields[:4], SpaResult._fields[4:8]


def _scenario_rows() -> list[list[float]]:
    defaults = {name: p.default for name, p in inspect.signature(spa).parameters.items()}
    cases = (
        defaults | case | case["options"] | dict(zip(COLUMNS, case["time"], strict=False))
        for case in load_scenarios()
    )
    return [[case[name] for name in COLUMNS] for case in cases]


def _random_rows(count: int) -> Array:
    """Half are everyday inputs. The other half range over nearly all that NREL accepts."""
    rng = np.random.default_rng(_SEED)
    wild = rng.random(count) < 0.5

    def spread(usual: tuple[float, float], wide: tuple[float, float] | None = None) -> Array:
        return np.where(wild, rng.uniform(*wide or usual, count), rng.uniform(*usual, count))

    year, month = np.floor(spread((1900, 2101), (-2000, 6001))), np.floor(spread((1, 13)))
    days = np.array([31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])[month.astype(int) - 1]
    day = np.floor(rng.uniform(1, days + 1 + ((month == 2) & (year % 4 == 0) & (year % 100 != 0))))
    day[(year == 1582) & (month == 10) & (day > 4) & (day < 15)] = 15
    clock = np.floor([spread((0, 24)), spread((0, 60))])
    rest = [
        spread((0, 60)),
        np.round(spread((-12, 14), (-18, 18)) * 4) / 4,
        spread((-90, 90)),
        spread((-180, 180)),
        spread((-400, 9000), (-1e5, 1e6)),
        spread((300, 1100), (0, 5000)),
        spread((-50, 50), (-100, 1000)),
        spread((-0.999, 0.999)),
        spread((-10, 200), (-8000, 8000)),
        spread((0, 90), (-360, 360)),
        spread((-180, 180), (-360, 360)),
        spread((0.5667, 0.5667), (-5, 5)),
        rng.choice([0, 1, 2, 3, 3, 3, 3, 3], count),
    ]
    return np.column_stack([year, month, day, *clock, *rest])


def parity_rows(random_count: int) -> Array:
    return np.vstack([_scenario_rows(), _random_rows(random_count)])


def calendar_time(row: list[float]) -> CalendarTime:
    year, month, day, hour, minute = map(int, row[:5])
    return CalendarTime(year, month, day, hour, minute, row[5])


def set_apart(rows: Array) -> dict[str, tuple[Array, tuple[str, ...]]]:
    """By reason, the rows in which some fields cannot be held to NREL's, and those fields.

    NREL's time resolves 2e-7 degrees, and near a singularity that noise is magnified without
    limit. The rows are picked from their inputs, before any results are compared.
    """
    inputs = dict(zip(COLUMNS, rows.T, strict=True))
    del inputs["function"]
    year, month, day, *_ = (inputs.pop(name) for name in [*COLUMNS[:6]])
    times = [calendar_time(row) for row in rows.tolist()]
    altitude = position(times, **inputs, fields="true_altitude").true_altitude
    horizon = limb_horizon(inputs["atmos_refract"])

    midnights = [CalendarTime(time.year, time.month, time.day) for time in times]
    declination = position(midnights, 0, 0, timezone=0, delta_t=0, fields="declination").declination
    phi, delta, h0 = np.radians([inputs["latitude"], declination, horizon])
    swing, needed = np.cos(phi) * np.cos(delta), np.sin(h0) - np.sin(phi) * np.sin(delta)
    # The square of the sun's vertical speed at the horizon, as a share of its speed in the sky.
    steepness = np.abs(swing**2 - needed**2)
    return {
        "within 1e-6 degrees of the refraction cut-off": (
            abs(altitude - horizon) < 1e-6,
            _DIRECTION,
        ),
        "refracted within 0.16 degrees of the formula's pole": (
            (altitude >= horizon) & (abs(altitude + 5.11) < 0.16),
            _DIRECTION,
        ),
        "grazing sunrise, at under 1/100 of the sun's speed": (steepness < 1e-4, _RISE_AND_SET),
        "1582-10-03 and 04, where NREL's calendar jumps": (
            (year == 1582) & (month == 10) & ((day == 3) | (day == 4)),
            SpaResult._fields,
        ),
    }
