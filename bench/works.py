"""The work that is timed, with its seeded inputs and its target."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

YEAR_SECONDS = 31_556_952
DENVER = np.array(39.74), np.array(-105.18)
ZONE = "America/Denver"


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
    target: float  # how many times the rival's speed
    ours: str = "pyspa-wasm"
    only_rival: bool = False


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
    return Inputs(start + np.arange(rows) * step_seconds, *DENVER)


def minutes() -> Inputs:
    return Inputs(_year("m"), *DENVER)


def _hours_by_sites() -> Inputs:
    return Inputs(_year("h")[:, None], *_sites(1000))


WORKS = {
    "minutes": Work("a year of minutes, one site", "positions", minutes, "sg2", 12),
    "sites-first": Work(
        "1,000 sites x 8,760 hours",
        "positions",
        lambda: Inputs(_year("h"), *_sites(1000, 1)),
        "sg2",
        8,
    ),
    "hours-first": Work("8,760 hours x 1,000 sites", "positions", _hours_by_sites, "sg2", 8),
    "grid": Work(
        "one instant, 2,000 x 2,000 coordinates",
        "positions",
        lambda: Inputs(np.array("2025-06-21T12", "M8[us]"), *_sites(2000, 2000)),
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
    "events": Work(
        "rise, transit and set, 30 years of days",
        "events",
        lambda: _stepped(86400, 10_957),
        "pvlib",
        10,
    ),
    "one-day": Work(
        "sun_events(), a new date each call", "day", lambda: _stepped(86400, 5000), "astral", 3
    ),
    "init": Work("init(), warm cache", "start", lambda: _stepped(1, 1), "solar-spa", 2),
}
