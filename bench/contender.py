"""What every timed package has in common.

A contender has a method for each task that it can do. The method puts the inputs in the form that
the package's users hold them, and returns a Trial; only the trial's `run` is timed.
"""

from collections.abc import Callable
from datetime import datetime, timezone
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm import position, sun_events_array
from timing import laps, seconds_of
from works import Inputs

clock = perf_counter  # floors.py gives its own process another

_TURN_SECONDS = 0.01
_OTHER_DAYS = np.datetime64("5000-01-01") + np.arange(42_000).astype("m8[D]")


class Trial(NamedTuple):
    rows: int
    run: Callable[[], float]  # returns seconds
    error: float | None = None  # the largest, where the work has a reference of its own


def timed(rows: int, action: Callable[[], object], calls: int = 1) -> Trial:
    def run() -> float:
        start = clock()
        for _ in range(calls):
            result = action()
        seconds = clock() - start
        del result  # freeing it is not part of the work
        return seconds / calls

    return Trial(rows, run)


def from_warm(rows: int, action: Callable[[], object], calls: int = 1) -> Trial:
    """Other works push a call's days and code out of the caches. One call brings them back."""
    trial = timed(rows, action, calls)

    def run() -> float:
        action()
        return trial.run()

    return Trial(rows, run)


def often(rows: int, action: Callable[[], object]) -> Trial:
    """A short call is repeated, as in a loop over sites or settings."""
    action()
    calls = int(_TURN_SECONDS / min(seconds_of(action) for _ in laps(1, _TURN_SECONDS)))
    return from_warm(rows, action, calls) if calls else timed(rows, action)


def from_cold(rows: int, action: Callable[[], object]) -> Trial:
    """The kernel keeps its fits by day. Push them out, so no round gains from the last."""
    trial = timed(rows, action)

    def run() -> float:
        position(_OTHER_DAYS, 0, 0, threads=1)
        sun_events_array(_OTHER_DAYS[-2000:], 0, 0, timezone=0, threads=1)
        return trial.run()

    return Trial(rows, run)


def mean_cosine_error(inputs: Inputs, found: Any) -> float:
    """Against the algorithm every 5 seconds of the hour, at every 12th latitude and longitude."""
    times = inputs.times + (np.arange(720)[:, None, None] * 5000 + 2500).astype("m8[ms]")
    sun = position(times, inputs.latitude[::12], inputs.longitude[::12], fields="cos_zenith")
    return float(np.abs(np.maximum(sun.cos_zenith, 0).mean(axis=0) - found[::12, ::12]).max())


def minutes_of(hours: Inputs) -> Any:
    """The middle of each minute, in a row for each hour."""
    return hours.times[:, None] + (np.arange(60) * 60 + 30).astype("m8[s]")


def mean_on_a_panel(cosines: Any, true_altitudes: Any) -> Any:
    return (np.maximum(cosines, 0) * (true_altitudes > -0.83337)).reshape(-1, 60).mean(axis=1)


def flat_sample(inputs: Inputs, rows: int) -> Inputs:
    """The first rows, as three flat arrays."""
    return Inputs(*(np.atleast_1d(a).flat[:rows] for a in np.broadcast_arrays(*inputs)))


def first_rows(inputs: Inputs, rows: int) -> list[tuple[datetime, float, float]]:
    """For packages that take one row a call."""
    columns = (column.tolist() for column in flat_sample(inputs, rows))
    return [(t.replace(tzinfo=timezone.utc), a, b) for t, a, b in zip(*columns, strict=True)]


class Contender:
    package = ""  # its distribution's name, for its version
    refracts = True
    has_positions = True

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        """Zenith and azimuth in degrees, for one row. The azimuth is None if it has none."""
        raise NotImplementedError


class OnArrays(Contender):
    def action(self, inputs: Inputs) -> Callable[[], Any]:
        """Computes zenith or altitude, and azimuth, for every row."""
        raise NotImplementedError

    def positions(self, inputs: Inputs) -> Trial:
        return timed(inputs.rows, self.action(inputs))

    def repeated(self, inputs: Inputs) -> Trial:
        return often(inputs.rows, self.action(inputs))
