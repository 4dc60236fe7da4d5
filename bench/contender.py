"""What every timed package has in common.

A contender has a method for each task that it can do. The method puts the inputs in the form that
the package's users hold them, and returns a Trial; only the trial's `run` is timed.
"""

from collections.abc import Callable
from datetime import datetime, timezone
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np

from works import Inputs


class Trial(NamedTuple):
    rows: int
    run: Callable[[], float]  # returns seconds


class UnsuitedError(Exception):
    """The package's interface or its range of years does not cover this work."""


def timed(rows: int, action: Callable[[], object]) -> Trial:
    def run() -> float:
        start = perf_counter()
        result = action()
        seconds = perf_counter() - start
        del result  # freeing it is not part of the work
        return seconds

    return Trial(rows, run)


def require_years(inputs: Inputs, first: int, last: int) -> None:
    if inputs.times.min() < np.datetime64(first - 1970, "Y"):
        raise UnsuitedError
    if inputs.times.max() >= np.datetime64(last - 1969, "Y"):
        raise UnsuitedError


def first_rows(inputs: Inputs, rows: int) -> list[tuple[datetime, float, float]]:
    """For packages that take one row a call."""
    require_years(inputs, 1, 9999)
    columns = (np.atleast_1d(a).flat[:rows].tolist() for a in np.broadcast_arrays(*inputs))
    return [(t.replace(tzinfo=timezone.utc), a, b) for t, a, b in zip(*columns, strict=True)]


class Contender:
    package = ""  # its distribution's name, for its version

    def direction(self, inputs: Inputs) -> tuple[Any, Any]:
        """Refracted zenith and azimuth in degrees, for one row."""
        raise NotImplementedError
