"""A stop in the reading of a file: what was seen, and the flags that may let the run go on."""

from __future__ import annotations

import datetime as dt
import shlex
from collections.abc import Mapping
from typing import Any, NamedTuple


class Way(NamedTuple):
    """Some flags. Where only the user knows the value, a stand-in lets them be tried."""

    flags: str
    hints: Mapping[str, Any] = {}  # what they change in Hints
    options: Mapping[str, Any] = {}  # and in the command's own options


class Stop(ValueError):
    """Any one of its ways would settle it."""

    def __init__(self, seen: str, *ways: Way) -> None:
        super().__init__(seen)
        self.ways = ways


class LacksFlag(Stop):
    """The file is in order, and the command needs more."""


def ways_of(error: ValueError) -> tuple[Way, ...]:
    return error.ways if isinstance(error, Stop) else ()


COLUMN_FLAGS = {
    "time": "--time-column",
    "date": "--date-column",
    "timezone": "--timezone-column",
    "latitude": "--lat-column",
    "longitude": "--lon-column",
    "elevation": "--elevation-column",
    "pressure": "--pressure-column",
    "temperature": "--temperature-column",
}
ZONE = Way("--timezone ZONE", {"zone": dt.timezone.utc})
YEAR = Way("--year YEAR", {"year": 2000})
ONE_TIME = Way("--time TIME", options={"time_us": 0})
# No pattern can stand in for the user's, so the rest of the table is tried without its times.
PATTERN = Way("--time-format PATTERN", {"columns": {"time": "", "date": ""}}, ONE_TIME.options)
NO_QUOTES = Way("--no-quotes", {"has_quotes": False})
DECIMAL_MARKS = Way("--decimal point", {"decimal": "."}), Way("--decimal comma", {"decimal": ","})


def _quoted(name: str) -> str:
    """For a shell. A name is always set in quotes, as it is elsewhere in a message."""
    quoted = shlex.quote(name)
    return f"'{name}'" if quoted == name else quoted


def naming(role: str, name: str) -> Way:
    return Way(f"{COLUMN_FLAGS[role]} {_quoted(name)}", {"columns": {role: name}})


def ignoring(name: str) -> Way:
    return Way(f"--ignore-column {_quoted(name)}", {"ignored": (name,)})


def as_a_gap(cell: str) -> Way:
    return Way(f"--missing {_quoted(cell)}", {"missing": (cell,)})


def in_format(time_format: str) -> Way:
    return Way(f"--time-format {shlex.quote(time_format)}", {"time_format": time_format})


def in_unit(name: str, unit: str) -> Way:
    return Way(f"--{name}-unit {unit}", {"units": {name: unit}})


def in_order(first: str) -> Way:
    return Way(f"--{first}-first", {"date_order": first})


def with_header_on(line: int) -> Way:
    return Way(f"--header-line {line}", {"header_line": line})
