"""Finds the header of a table, and what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple

from pyspa_wasm._files.delimited import split_line
from pyspa_wasm._files.units import UNITS, unit_key

CALENDAR_PARTS = ("year", "month", "day", "hour", "minute", "second")
COLUMN_FLAGS = {
    "time": "--time-column",
    "date": "--date-column",
    "latitude": "--lat-column",
    "longitude": "--lon-column",
    "elevation": "--elevation-column",
    "pressure": "--pressure-column",
    "temperature": "--temperature-column",
}

_USUAL_NAMES = {
    "time": "time timestamp datetime dateandtime datetimestamp ts utc epoch unix unixtime "
    "unixtimestamp epochtime timeofday zeit uhrzeit zeitstempel heure hora",
    "date": "date datum fecha",
    "latitude": "lat latitude gpslat gpslatitude breite breitengrad latitud",
    "longitude": "lon lng long longitude gpslon gpslongitude längengrad longitud",
    "elevation": "elevation elev ele height alt",
    "pressure": "pressure press pres airpressure stationpressure surfacepressure luftdruck",
    "temperature": "temperature temp tempair airtemp airtemperature tamb temperatur",
    **{part: part for part in CALENDAR_PARTS},
}
_ROLES = {name: role for role, names in _USUAL_NAMES.items() for name in names.split()}
_TIME_REMARKS = {"utc", "gmt", "local", "iso", "s", "ms", "unix"}
_DELIMITERS = ",;\t|"
_MOST_TITLE_LINES = 200


class Heading(NamedTuple):
    place: int
    name: str
    remark: str  # a unit or a zone: "hPa" in "Pressure (hPa)", "utc" in "time_utc"


class Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]
    roles: dict[str, list[Heading]]


def only_heading(headings: list[Heading], role: str) -> Heading:
    if len(headings) > 1:
        names = " and ".join(repr(heading.name) for heading in headings)
        raise ValueError(
            f"The columns {names} may each hold the {role}. Choose with {COLUMN_FLAGS[role]}."
        )
    return headings[0]


def _fits(role: str, remark: str) -> bool:
    key = unit_key(remark)
    return not key or key in UNITS.get(role, _TIME_REMARKS)


def _meaning(name: str) -> tuple[str | None, str]:
    """The role that a column's name suggests, and its remark."""
    base, *bracketed = re.split(r"[(\[]", name, maxsplit=1)
    remark = "".join(bracketed).strip(")] ")
    words = re.findall(r"[^\W_]+", base.casefold())
    splits = [(words[:cut], words[cut:]) for cut in range(len(words), 0, -1)[:3]]
    for stem, rest in [*splits, (words[1:], words[:1])]:
        role, said = _ROLES.get("".join(stem)), " ".join([*rest, remark]).strip()
        if stem == ["altitude"] and unit_key(said) in UNITS["elevation"]:
            role = "elevation"  # with no unit of length, altitude is the sun's angle
        if role and _fits(role, " ".join(rest)):
            return role, "utc" if stem == ["utc"] else said
    return None, remark


def _named_heading(names: list[str], role: str, wanted: str) -> Heading:
    places = [i for i, name in enumerate(names) if name == wanted.strip()] or [
        i for i, name in enumerate(names) if name.casefold() == wanted.strip().casefold()
    ]
    if len(places) != 1:
        raise ValueError(
            f"{COLUMN_FLAGS[role]} is {wanted!r}, and {len(places) or 'no'} columns have that "
            f"name. The header has: {', '.join(names):.300}"
        )
    name = names[places[0]]
    last_word = re.split(r"[\W_]", name)[-1]
    remark = _meaning(name)[1] or (
        last_word if last_word != name and _fits(role, last_word) else ""
    )
    return Heading(places[0], name, remark)


def _roles(names: list[str], named: Mapping[str, str]) -> dict[str, list[Heading]]:
    """A flag overrides the usual names, and an empty one leaves that role without a column."""
    roles = {role: [_named_heading(names, role, name)] for role, name in named.items() if name}
    taken = {headings[0].place for headings in roles.values()}
    for place, name in enumerate(names):
        role, remark = _meaning(name)
        if role and role not in named and place not in taken:
            roles.setdefault(role, []).append(Heading(place, name, remark))
    return roles


def _likeness(names: list[str], named: Mapping[str, str]) -> tuple[int, ...]:
    """Greater for a line that is more like a header than a title or a row."""
    named_roles = {name.strip().casefold(): role for role, name in named.items() if name}
    roles = {named_roles.get(name.casefold()) or _meaning(name)[0] for name in names} - {None}
    known = not roles.isdisjoint({"time", "date", "hour"}), len(roles)
    values = sum(bool(re.fullmatch(r"[+-]?\d[\d.,:/ -]*", name)) for name in names)
    return *((0, 0) if values else known), *known, -values, sum(map(bool, names))


def find_header(text: str, delimiter: str | None, named: Mapping[str, str]) -> Header:
    lines = text.split("\n", _MOST_TITLE_LINES)[:-1]
    choices = [
        (number, mark, split_line(line, mark))
        for number, line in enumerate(lines, 1)
        for mark in delimiter or _DELIMITERS
        if line.strip()
    ]
    if not choices:
        raise ValueError("The input is empty. It needs a header that names its columns, and rows.")
    line, mark, names = max(choices, key=lambda choice: _likeness(choice[2], named))
    return Header(line, mark, names, _roles(names, named))
