"""The work that is timed, with its seeded inputs and its target."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import fleet

YEAR_SECONDS = 31_556_952
DENVER = np.array(39.74), np.array(-105.18)
ZONE = "America/Denver"
OURS, FLOAT32, PLAIN = "pyspa-wasm", "pyspa-wasm, float32", "pyspa-wasm, plain"
TWO_THREADS, NATIVE = "pyspa-wasm, 2 threads", "our C, native"
KERNEL, COPIES = "our kernel alone", "copies alone"
FLOAT32_KERNEL, FLOAT32_COPIES = f"{KERNEL}, float32", f"{COPIES}, float32"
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


class Peer(NamedTuple):
    name: str
    target: float | None = None  # how many times its speed
    task: str = ""  # if it does the work by another method


@dataclass(frozen=True)
class Work:
    title: str
    task: str  # the name of the method that a contender needs for it
    inputs: Callable[[], Inputs | fleet.Part]
    peers: list[Peer]
    ours: str = OURS
    on_one_core: bool = True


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


def _peers(*names: str) -> list[Peer]:
    return [Peer(name) for name in names]


def _plain(task: str, target: float | None = None) -> Peer:
    """Our own package, on the work that another is measured against."""
    return Peer(PLAIN, target, task)


_APPROXIMATE = _peers("pyorbital", "suncalc")
_ON_ARRAYS = [*_APPROXIMATE, *_peers("sunwhere (PSA)", "sunposition", "pvlib", "pvlib numba")]
_ROW_BY_ROW = _peers("astral", "Pysolar")
_FLOORS, _FLOAT32_FLOORS = _peers(KERNEL, COPIES), _peers(FLOAT32_KERNEL, FLOAT32_COPIES)

# Rows, the seconds between them, and the peers.
_SERIES = [
    (1, 1, [Peer("sg2", 1.3), *_ON_ARRAYS, *_ROW_BY_ROW, *_FLOORS]),
    (24, 3600, [Peer("sg2", 3), *_ON_ARRAYS, *_ROW_BY_ROW, *_FLOORS]),
    (288, 300, [Peer("sg2", 6), *_ON_ARRAYS, Peer("astral")]),
    (8760, 3600, [Peer("sg2", 12), *_ON_ARRAYS]),
    (100_000, 60, [Peer("sg2"), *_APPROXIMATE, Peer("sunwhere (PSA)")]),
    (1_000_000, 60, [Peer("sg2"), *_APPROXIMATE, Peer("sunwhere (PSA)")]),
]
_LOOP_CALLS = 4000
_seconds = partial(_stepped, 1, _LOOP_CALLS)
_day_of_hours = partial(_stepped, 3600, 24)

_POSITIONS = {
    **{
        f"rows-{rows}": Work(
            f"a series of {rows:,} at one site", "repeated", partial(_stepped, step, rows), peers
        )
        for rows, step, peers in _SERIES
    },
    "new-year": Work("8,760 hours of a year not met before", "positions", _hours, [Peer("sg2")]),
    "minutes": Work(
        "a year of minutes, one site",
        "positions",
        minutes,
        [Peer("sg2", 12), *_ON_ARRAYS, *_ROW_BY_ROW, *_peers("solar-spa", FLOAT32, NATIVE)],
    ),
    "auto": Work(
        'delta_t="auto", a year of minutes', "with_auto", minutes, [_plain("positions", 1 / 1.5)]
    ),
    "sites-first": Work(
        "1,000 sites x 8,760 hours",
        "positions",
        lambda: Inputs(_year("h"), *_sites(1000, 1)),
        [Peer("sg2", 10)],
    ),
    "hours-first": Work(
        "8,760 hours x 1,000 sites",
        "positions",
        _hours_by_sites,
        [Peer("sg2", 10), *_APPROXIMATE, *_peers("sunwhere (PSA)", "pvlib", NATIVE), *_FLOORS],
    ),
    "threads": Work(
        "8,760 hours x 1,000 sites, two threads",
        "positions",
        _hours_by_sites,
        [Peer(OURS, 1.7)],
        ours=TWO_THREADS,
        on_one_core=False,
    ),
    "vector": Work(
        "the three direction cosines, 8,760 hours x 1,000 sites",
        "vectors",
        _hours_by_sites,
        [_plain("positions", 1.7)],
    ),
    "grid": Work(
        "one instant, 2,000 x 2,000 coordinates",
        "positions",
        partial(_image, "f8"),
        [Peer("sg2", 7), *_APPROXIMATE, Peer(NATIVE)],
    ),
    "shuffled": Work(
        "1,000,000 shuffled times in 30 years",
        "positions",
        partial(_random_times, 1995, 30, 1_000_000),
        [Peer("sg2", 4)],
    ),
    "century": Work(
        "1,000,000 shuffled times in 100 years",
        "positions",
        partial(_random_times, 1950, 100, 1_000_000),
        [_plain("in_ten_years", 1 / 2)],
    ),
    "scattered": Work(
        "100,000 times over 8,000 years",
        "positions",
        partial(_random_times, -1999, 7999, 100_000),
        [Peer("pvlib numba", 2), *_peers("pyorbital", NATIVE)],
    ),
    **{
        task: Work(
            f"a list of {kind}",
            task,
            partial(_stepped, 60, 20_000),
            [_plain(f"{task}_by_pandas", 1 / 3)],
        )
        for task, kind in [("datetimes", "aware datetimes"), ("texts", "ISO texts")]
    },
}

_in_float32 = partial(Work, ours=FLOAT32)
_IN_FLOAT32 = {
    "float32-sites": _in_float32(
        "float32: 8,760 hours x 1,000 sites", "positions", _hours_by_sites, [Peer("sg2", 16)]
    ),
    "float32-minutes": _in_float32(
        "float32: a year of minutes", "positions", minutes, [Peer("pyorbital", 15)]
    ),
    "float32-image": _in_float32(
        "float32: a 2,000 x 2,000 image",
        "positions",
        partial(_image, "f4"),
        [Peer("pyorbital", 12), *_FLOAT32_FLOORS],
    ),
    "cosine-image": _in_float32(
        "float32: that image, cos_zenith",
        "cosines",
        partial(_image, "f4"),
        [Peer("pyorbital", 6), Peer("earthkit-meteo"), *_FLOAT32_FLOORS],
    ),
    "cosine-axes": _in_float32(
        "float32: 721 x 1,440 axes, cos_zenith",
        "cosines",
        partial(_axes, "f4"),
        [Peer("pyorbital", 1.5), *_FLOAT32_FLOORS],
    ),
}

_SINGLE_CALLS = {
    "loop-all": Work("spa(), SPA_ALL, same date", "spa_all", _seconds, [Peer("solar-spa", 3)]),
    "loop-za": Work("spa(), SPA_ZA, same date", "spa_za", _seconds, [Peer("solar-spa", 2)]),
    "loop-floor": Work(
        "SPA_ZA's floor: no options and no checks",
        "bare_za",
        _seconds,
        [Peer("solar-spa", task="spa_za")],
    ),
    # Five days apart, so that no call can use what the one before it computed.
    "loop-dates": Work(
        "spa(), SPA_ALL, a new date each call",
        "spa_all",
        partial(_stepped, 5 * 86400, _LOOP_CALLS),
        [Peer("solar-spa", 1.5)],
    ),
    **{
        f"loop-{form}": Work(
            f"spa() with {words}", f"spa_{form}", _seconds, [_plain("spa_all", 0.5)]
        )
        for form, words in [
            ("numpy", "NumPy floats"),
            ("text", "text"),
            ("timestamp", "a Timestamp"),
            ("zone", "a zone name"),
        ]
    },
    "one-day": Work(
        "sun_events(), a new date each call",
        "day",
        partial(_stepped, 86400, 1000),
        [Peer("astral", 3), Peer(KERNEL)],
    ),
    # Node compiles on several threads.
    "init": Work(
        "init(), warm cache",
        "start",
        partial(_stepped, 1, 1),
        [Peer("solar-spa", 2)],
        on_one_core=False,
    ),
}

_AS_PVLIB = {
    "spa-python-day": Work("spa_python(), 24 rows", "frame", _day_of_hours, [Peer("pvlib", 30)]),
    "spa-python-year": Work("spa_python(), 8,760 rows", "frame", _hours, [Peer("pvlib", 100)]),
    "spa-python": Work("spa_python(), a year of minutes", "frame", minutes, [Peer("pvlib", 80)]),
}

_INTERVALS = {
    "mean-cosine": Work(
        "an hour's mean_cos_zenith, 721 x 1,440",
        "mean_cosines",
        partial(_axes, "f8"),
        [Peer("earthkit-meteo", 8)],
    ),
    "sunlight": Work(
        "sunlight(), a year of hours", "hours_of_sun", _hours, [Peer("pvlib", 20, "frame")]
    ),
    "skyline": Work(
        "a year of hours behind 48 points",
        "behind_skyline",
        _hours,
        [Peer("pvlib", 100), _plain("hours_of_sun", 1 / 3)],
    ),
    "surface": Work(
        "a year of hourly mean_cos_incidence; the peers take the mean of minutes",
        "on_a_panel",
        _hours,
        [Peer("pvlib", 300), _plain("on_a_panel_by_minutes", 2)],
    ),
    "small-sunlight": Work(
        "sunlight() on 24 rows, beside position()",
        "small_sunlight",
        _day_of_hours,
        [_plain("repeated", 1 / 4)],
    ),
}

_DAYS = {
    "events": Work(
        "rise, transit and set, 30 years of days",
        "events",
        partial(_stepped, 86400, 10_957),
        [Peer("pvlib", 10), Peer("pvlib numba"), _plain("stored_events")],
    ),
    "rise": Work(
        "rise, transit and set, 365 days x 1,000 sites",
        "rise_and_set",
        _days_by_sites,
        [Peer("suncalc", 2), Peer("sg2", 6)],
    ),
    "day-length": Work(
        "day length, 365 days x 1,000 cells",
        "day_lengths",
        _days_by_cells,
        [Peer("xclim", 0.7), Peer(KERNEL)],
    ),
    "daily-toa": Work(
        "daily toa_irradiance, 365 days x 1,000 cells",
        "daily_toa",
        _days_by_cells,
        [Peer("xclim", 1.2)],
    ),
    "monthly-toa": Work(
        "monthly toa_irradiance", "monthly_toa", _days_by_cells, [_plain("monthly_toa_by_days", 1)]
    ),
    "small-events": Work(
        "events on 7 rows, beside position() on 24",
        "small_events",
        _day_of_hours,
        [_plain("repeated", 1 / 4)],
    ),
}

_ON_A_FLEET = {
    **{
        f"zones-{call}-{form}-{order}": Work(
            f"a fleet {order}: {call} with a column of zones, as {form}",
            f"{call}_by_column",
            partial(fleet.part, order, form),
            [_plain(f"{call}_by_groupby", 1)],
        )
        for call in ("sunrise", "position", "sunlight")
        for form in fleet.FORMS
        for order in fleet.ORDERS
    },
    **{
        f"{task}-{order}": Work(
            f"a fleet {order}: {words}", task, partial(fleet.part, order), [peer]
        )
        for task, words, peer in [
            ("batches", "twenty zones, in batches", _plain("batches_in_one_zone", 1 / 3)),
            ("around", "events_around", _plain("sunrise_in_one_zone", 1 / 3)),
            ("phase", "the phase of the day", _plain("angles", 1 / 2)),
        ]
        for order in fleet.ORDERS
    },
}

WORKS = _POSITIONS | _IN_FLOAT32 | _SINGLE_CALLS | _AS_PVLIB | _INTERVALS | _DAYS | _ON_A_FLEET
