"""Finds the header of a table, and what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from pyspa_wasm._files.columns.numbers import UNITS, unit_key
from pyspa_wasm._files.hints import MOST_TITLE_LINES, Hints
from pyspa_wasm._files.sources.delimited import cells_of, check_width
from pyspa_wasm._inputs.units import plain_signs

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

_USUAL_NAMES = {
    "time": "time timestamp datetime dateandtime datetimestamp ts utc epoch unix unixtime "
    "unixtimestamp epochtime timeofday zeit uhrzeit zeitstempel heure hora",
    "date": "date datum fecha",
    "timezone": "timezone tz tzid zeitzone utcoffset gmtoffset tzoffset timezoneoffset timeoffset "
    "offsettimeoriginal offsettimedigitized offsettime utcofst",
    "latitude": "lat latitude gpslat gpslatitude breite breitengrad latitud",
    "longitude": "lon lng long longitude gpslon gpslongitude längengrad longitud",
    "elevation": "elevation elev ele height alt",
    "pressure": "pressure press pres airpressure stationpressure surfacepressure luftdruck",
    "temperature": "temperature temp tempair airtemp airtemperature tamb temperatur",
    "year": "year yr yyyy yy jahr",
    "month": "month mo mon monat",
    "day": "day dy dd tag",
    "day of year": "doy dayofyear jday julianday yday",
    "hour": "hour hr hh stunde hhmm hourminute",
    "minute": "minute min mi mn mins minutes minuten minuto minutos",
    "second": "second sec ss secs seconds sekunde sekunden segundo",
}
# Those of Movebank, GBIF, AIS and exiftool, which count where no usual name is found.
_OTHER_NAMES = {
    "time": "eventdate basedatetime datetimeoriginal eventtime",
    "latitude": "locationlat decimallatitude",
    "longitude": "locationlong decimallongitude",
    "elevation": "heightaboveellipsoid heightabovemsl gpsaltitude",
}
_OTHERS = {name: role for role, names in _OTHER_NAMES.items() for name in names.split()}
_ROLES = {name: role for role, names in _USUAL_NAMES.items() for name in names.split()} | _OTHERS
_REMARKS = {
    "time": r"(utc|gmt)\d*|local|lcl|iso|s|ms|unix|lst|(local)?standard(time)?",
    "timezone": "h|hr|hour|min|minute|s|sec|second|name",
}
_VALUE = re.compile(r"[+-]?\d[\d.,:/ -]*")  # such as 12.5 or 21/06/2025 16:00
_DELIMITERS = ",;\t|"
# What only a line of units has more than once: "hh:mm:ss", "yyyy-mm-dd" or "degrees".
_PICTURE = re.compile(r"(?i)#?([ymdhs]+([:/.-][ymdhs]+)+|deg(rees)?)")


class Heading(NamedTuple):
    place: int
    name: str
    remark: str  # a unit or a zone: "hPa" in "Pressure (hPa)", "utc" in "time_utc"


class Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]
    roles: dict[str, list[Heading]]
    free: Sequence[Heading] = ()  # those with no role, unless a flag says to ignore them

    @property
    def key_places(self) -> set[int]:
        """Those of the columns that a time or a place cannot do without."""
        optional = ("minute", "second", "timezone")
        needed = (headings for role, headings in self.roles.items() if role not in optional)
        return {heading.place for headings in needed for heading in headings}


def only_heading(headings: list[Heading], role: str) -> Heading:
    if len(headings) > 1:
        names = " and ".join(repr(heading.name) for heading in headings[:4])
        way = f"Choose with {COLUMN_FLAGS[role]}" if role in COLUMN_FLAGS else "See --ignore-column"
        raise ValueError(f"The columns {names} may each hold the {role}. {way}.")
    return headings[0]


def _fits(role: str, remark: str) -> bool:
    key = unit_key(remark)
    if role in UNITS or not key:
        return not key or key in UNITS[role]
    return bool(re.fullmatch(_REMARKS.get(role, _REMARKS["time"]), key))


def name_key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


@lru_cache(maxsize=4096)
def meaning(name: str) -> tuple[str | None, str]:
    """The role that a column's name suggests, and its remark."""
    base, *bracketed = re.split(r"[(\[]", plain_signs(name[:200]), maxsplit=1)
    remark = "".join(bracketed).strip(")] ")
    words = re.findall(r"[^\W_]+", base.casefold())
    # A name may be followed by a unit or a zone, as in "air temp C", or follow one: "utc time".
    splits = [(words[:cut], words[cut:]) for cut in range(len(words), 0, -1)[:4]]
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
    last_word = re.split(r"[\W_]", plain_signs(name))[-1]
    remark = meaning(name)[1] or (last_word if last_word != name and _fits(role, last_word) else "")
    return Heading(places[0], name, remark)


def find_roles(
    names: list[str], hints: Hints, stated: Mapping[str, Heading]
) -> dict[str, list[Heading]]:
    """Flags override what the format states, and that overrides the usual names."""
    ignored = set(map(str.casefold, hints.ignored))
    if unknown := ignored - set(map(str.casefold, names)):
        raise ValueError(f"--ignore-column is {unknown.pop()!r}, and no column has that name.")
    named = {role: [_named_heading(names, role, n)] for role, n in hints.columns.items() if n}
    taken = {headings[0].place for headings in named.values()}
    taken |= {i for i, name in enumerate(names) if name.casefold() in ignored}
    named |= {r: [h] for r, h in stated.items() if r not in hints.columns and h.place not in taken}
    taken |= {headings[0].place for headings in named.values()}
    found: dict[str, list[Heading]] = {}
    for place, name in enumerate(names):
        role, remark = meaning(name)
        if name_key(name) == "mm" or (
            name_key(name) == "m" and meaning(names[place - 1])[0] == "hour"
        ):
            role = "minute" if "hour" in found else "month"
        if role and role not in hints.columns and role not in named and place not in taken:
            found.setdefault(role, []).append(Heading(place, name, remark))
    for role, headings in found.items():
        usual = [heading for heading in headings if name_key(heading.name) not in _OTHERS]
        found[role] = usual or (headings[:1] if role == "elevation" else headings)
    return found | named


class Likeness(NamedTuple):
    """How like a header a line is, rather than a title or a row. Earlier parts count first."""

    has_time_and_no_values: bool
    roles_if_no_values: int
    has_time: bool
    roles: int
    fewer_values: int
    filled_cells: int


def likeness(names: list[str], named: Mapping[str, str]) -> Likeness:
    named_roles = {name.strip().casefold(): role for role, name in named.items() if name}
    roles = {named_roles.get(name.casefold()) or meaning(name)[0] for name in set(names)} - {None}
    has_time = not roles.isdisjoint({"time", "date", "hour"})
    values = sum(bool(_VALUE.fullmatch(name)) for name in names)
    if not any(name.casefold() in named_roles for name in names) and not roles & UNITS.keys():
        values += sum(bool(_PICTURE.fullmatch(name)) for name in names) > 1
    return Likeness(
        has_time_and_no_values=has_time and not values,
        roles_if_no_values=0 if values else len(roles),
        has_time=has_time,
        roles=len(roles),
        fewer_values=-values,
        filled_cells=sum(map(bool, names)),
    )


def find_header(lines: list[str], line: int | None, hints: Hints) -> Header:
    """`line` is the header's, if that is known."""
    if line and line > len(lines):
        raise ValueError(f"--header-line is {line}, and the input has {len(lines)} line(s).")
    texts = {
        number: text
        for number, text in enumerate(lines, 1)
        if text.strip() and (number == line or (line is None and number <= MOST_TITLE_LINES))
    }
    if not texts:
        raise ValueError("The input is empty. It needs a header that names its columns, and rows.")

    def best(marks: str) -> tuple[Likeness, Header]:
        choices = [Header(n, m, cells_of(text, m), {}) for n, text in texts.items() for m in marks]
        check_width(max(len(choice.names) for choice in choices))
        return max(((likeness(c.names, hints.columns), c) for c in choices), key=itemgetter(0))

    rank, header = best(hints.delimiter or _DELIMITERS)
    if rank.roles or hints.delimiter:
        return header
    # Titles have spaces too, so spaces count only where nothing else gives a header.
    rank, spaced = best(" ")
    widths = {len(cells_of(text, " ")) for text in lines[spaced.line :]}
    fits = len(spaced.names) in widths or (rank.roles > 1 and len(header.names) == 1)
    return spaced if rank.roles_if_no_values and fits else header
