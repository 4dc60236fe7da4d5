"""The work that is timed, with its seeded inputs and its target."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

YEAR_SECONDS = 31_556_952
DENVER = np.array(39.74), np.array(-105.18)
ZONE = "America/Denver"
NARROW, PLAIN = "pyspa-wasm, float32", "pyspa-wasm, plain"
SKYLINE = np.arange(48) * 7.5, np.random.default_rng(3).uniform(2, 25, 48)
_NOON = np.array("2025-06-21T12", "M8[us]")


class Inputs(NamedTuple):
    """They broadcast together. Times are UTC."""

    times: Any
    latitude: Any
    longitude: Any

    @property
    def rows(self) -> int:
        return int(np.broadcast(*self).size)


@dataclass(frozen=True)
class Work:
    title: str
    task: str  # the name of the method that a contender needs for it
    inputs: Callable[[], Inputs]
    rival: str
    target: float | None  # how many times the rival's speed
    ours: str = "pyspa-wasm"
    only_rival: bool = False
    rival_task: str = ""  # if the rival does it by another method


def _sites(*shape: int) -> tuple[Any, Any]:
    rng = np.random.default_rng(1)
    return rng.uniform(-90, 90, shape), rng.uniform(-180, 180, shape)


def _year(unit: str) -> Any:
    return np.arange("2025", "2026", dtype=f"M8[{unit}]").astype("M8[us]")


def _random_times(first_year: int, years: int, rows: int) -> Inputs:
    start = (first_year - 1970) * YEAR_SECONDS
    seconds = np.random.default_rng(2).integers(start, start + years * YEAR_SECONDS, rows)
    return Inputs(seconds.astype("M8[s]"), *DENVER)


def _stepped(step_seconds: int, rows: int) -> Inputs:
    start = np.datetime64("2000-01-01T12:00:00")
    return Inputs(start + np.arange(rows) * np.timedelta64(step_seconds, "s"), *DENVER)


def minutes() -> Inputs:
    return Inputs(_year("m"), *DENVER)


def _hours_by_sites() -> Inputs:
    return Inputs(_year("h")[:, None], *_sites(1000))


def _image(dtype: str) -> Inputs:
    return Inputs(_NOON, *(part.astype(dtype) for part in _sites(2000, 2000)))


def _axes(dtype: str) -> Inputs:
    latitudes = np.linspace(-90, 90, 721, dtype=dtype)[:, None]
    return Inputs(_NOON, latitudes, np.arange(0, 360, 0.25, dtype=dtype))


def _hours() -> Inputs:
    return Inputs(_year("h"), *DENVER)


def _days_by_sites() -> Inputs:
    latitude, longitude = _sites(1000)
    return Inputs(_year("D")[:, None], latitude * (60 / 90), longitude)


def _days_by_cells() -> Inputs:
    return Inputs(_year("D")[:, None], np.linspace(-90, 90, 1000), np.array(0.0))


def _against_ourselves(
    title: str, task: str, plain: str, inputs: Callable[[], Inputs], target: float | None
) -> Work:
    return Work(title, task, inputs, PLAIN, target, only_rival=True, rival_task=plain)


# Rows, the seconds between them, and the target against sg2.
_SERIES = [(1, 1, 1.3), (24, 3600, 3), (288, 300, 6), (8760, 3600, 12)]
_LONG_SERIES = [(10**power, 60, None) for power in (5, 6, 7)]

WORKS = {
    **{
        f"rows-{rows}": Work(
            f"{rows:,} rows, one site", "repeated", partial(_stepped, step, rows), "sg2", target
        )
        for rows, step, target in [*_SERIES, *_LONG_SERIES]
    },
    "new-year": Work("8,760 hours of a year not met before", "positions", _hours, "sg2", None),
    "minutes": Work("a year of minutes, one site", "positions", minutes, "sg2", 12),
    "sites-first": Work(
        "1,000 sites x 8,760 hours",
        "positions",
        lambda: Inputs(_year("h"), *_sites(1000, 1)),
        "sg2",
        10,
    ),
    "hours-first": Work("8,760 hours x 1,000 sites", "positions", _hours_by_sites, "sg2", 10),
    "grid": Work(
        "one instant, 2,000 x 2,000 coordinates",
        "positions",
        partial(_image, "f8"),
        "sg2",
        7,
    ),
    "shuffled": Work(
        "1,000,000 shuffled times in 30 years",
        "positions",
        lambda: _random_times(1995, 30, 1_000_000),
        "sg2",
        4,
    ),
    "century": _against_ourselves(
        "1,000,000 shuffled times in 100 years; plain is the same in 10",
        "positions",
        "in_ten_years",
        lambda: _random_times(1950, 100, 1_000_000),
        1 / 2,
    ),
    "scattered": Work(
        "100,000 times over 8,000 years",
        "positions",
        lambda: _random_times(-1999, 7999, 100_000),
        "pvlib numba",
        2,
    ),
    "threads": Work(
        "8,760 hours x 1,000 sites, two threads",
        "positions",
        _hours_by_sites,
        "pyspa-wasm",
        1.7,
        ours="pyspa-wasm, 2 threads",
        only_rival=True,
    ),
    "loop-all": Work(
        "spa(), SPA_ALL, same date", "spa_all", lambda: _stepped(1, 20_000), "solar-spa", 3
    ),
    "loop-za": Work(
        "spa(), SPA_ZA, same date", "spa_za", lambda: _stepped(1, 20_000), "solar-spa", 1
    ),
    # Five days apart, so that no call can use what the one before it computed.
    "loop-dates": Work(
        "spa(), SPA_ALL, a new date each call",
        "spa_all",
        lambda: _stepped(5 * 86400, 20_000),
        "solar-spa",
        1.5,
    ),
    "spa-python": Work(
        "spa_python(), six columns, a year of minutes", "frame", minutes, "pvlib", 80
    ),
    "spa-python-day": Work(
        "spa_python(), 24 rows", "frame", partial(_stepped, 3600, 24), "pvlib", 30
    ),
    "spa-python-year": Work("spa_python(), 8,760 rows", "frame", _hours, "pvlib", 100),
    **{
        key: _against_ourselves(
            f"a list of {kind}; plain is pandas.to_datetime first",
            task,
            f"{task}_by_pandas",
            partial(_stepped, 60, 100_000),
            1 / 3,
        )
        for key, kind, task in [
            ("datetimes", "aware datetimes", "datetimes"),
            ("texts", "ISO texts", "texts"),
        ]
    },
    **{
        f"loop-{form}": _against_ourselves(
            f"spa() with {words}", f"spa_{form}", "spa_all", partial(_stepped, 1, 20_000), 0.5
        )
        for form, words in [
            ("numpy", "NumPy floats"),
            ("text", "text"),
            ("timestamp", "a Timestamp"),
            ("zone", "a zone name"),
        ]
    },
    "auto": _against_ourselves(
        'delta_t="auto", a year of minutes', "with_auto", "positions", minutes, 1 / 1.5
    ),
    "narrow-sites": Work(
        "float32: 8,760 hours x 1,000 sites", "positions", _hours_by_sites, "sg2", 16, NARROW, True
    ),
    "narrow-minutes": Work(
        "float32: a year of minutes", "positions", minutes, "pyorbital", 15, NARROW, True
    ),
    "narrow-image": Work(
        "float32: a 2,000 x 2,000 image",
        "positions",
        partial(_image, "f4"),
        "pyorbital",
        12,
        NARROW,
        True,
    ),
    "cosine-image": Work(
        "float32: that image, cos_zenith", "cosines", partial(_image, "f4"), "pyorbital", 6, NARROW
    ),
    "cosine-axes": Work(
        "float32: 721 x 1,440 axes, cos_zenith",
        "cosines",
        partial(_axes, "f4"),
        "pyorbital",
        1.5,
        NARROW,
    ),
    "mean-cosine": Work(
        "an hour's mean_cos_zenith, 721 x 1,440",
        "mean_cosines",
        partial(_axes, "f8"),
        "earthkit-meteo",
        8,
    ),
    "sunlight": Work(
        "sunlight(), a year of hours",
        "hours_of_sun",
        _hours,
        "pvlib",
        20,
        only_rival=True,
        rival_task="frame",
    ),
    "skyline": Work(
        "a year of hours behind 48 points", "behind_skyline", _hours, "pvlib", 100, only_rival=True
    ),
    "skyline-cost": _against_ourselves(
        "the same; plain is with no skyline", "behind_skyline", "hours_of_sun", _hours, 1 / 3
    ),
    "vector": _against_ourselves(
        "the three direction cosines, 8,760 hours x 1,000 sites; plain is zenith and azimuth",
        "vectors",
        "positions",
        _hours_by_sites,
        1.7,
    ),
    "surface": Work(
        "a year of hourly mean_cos_incidence; pvlib takes the mean of minutes",
        "on_a_panel",
        _hours,
        "pvlib",
        300,
        only_rival=True,
    ),
    "surface-minutes": _against_ourselves(
        "the same; plain is position() on minutes", "on_a_panel", "on_a_panel_by_minutes", _hours, 2
    ),
    "events": Work(
        "rise, transit and set, 30 years of days",
        "events",
        lambda: _stepped(86400, 10_957),
        "pvlib",
        10,
    ),
    "events-stored": _against_ourselves(
        "the same; plain has its days stored, and may be 1.2 us less",
        "events",
        "stored_events",
        lambda: _stepped(86400, 10_957),
        None,
    ),
    **{
        f"rise-{rival}": Work(
            "rise, transit and set, 365 days x 1,000 sites",
            "rise_and_set",
            _days_by_sites,
            rival,
            target,
            only_rival=True,
        )
        for rival, target in [("suncalc", 2), ("sg2", 6)]
    },
    "day-length": Work(
        "day length, 365 days x 1,000 cells", "day_lengths", _days_by_cells, "xclim", 0.7
    ),
    "daily-toa": Work(
        "daily toa_irradiance, 365 days x 1,000 cells", "daily_toa", _days_by_cells, "xclim", 1.2
    ),
    "monthly-toa": _against_ourselves(
        "monthly toa_irradiance; plain is the mean of its days",
        "monthly_toa",
        "monthly_toa_by_days",
        _days_by_cells,
        1,
    ),
    **{
        f"small-{task}": _against_ourselves(
            f"{words}; plain is position() on 24 rows",
            f"small_{task}",
            "repeated",
            partial(_stepped, 3600, 24),
            1 / 4,
        )
        for task, words in [("sunlight", "sunlight() on 24 rows"), ("events", "events on 7 rows")]
    },
    "one-day": Work(
        "sun_events(), a new date each call", "day", lambda: _stepped(86400, 5000), "astral", 3
    ),
    "init": Work("init(), warm cache", "start", lambda: _stepped(1, 1), "solar-spa", 2),
}
