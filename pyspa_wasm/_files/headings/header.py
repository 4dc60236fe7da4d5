"""Finds the header of a table, and what its columns hold."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from operator import itemgetter
from typing import NamedTuple

from pyspa_wasm._files.headings.names import Heading, in_role, meaning
from pyspa_wasm._files.headings.units import UNITS
from pyspa_wasm._files.hints import MOST_TITLE_LINES, Hints
from pyspa_wasm._files.sources.delimited import cells_of, check_width
from pyspa_wasm._files.stops import COLUMN_FLAGS, Stop, ignoring, naming

_VALUE = re.compile(r"[+-]?\d[\d.,:/ -]*")  # such as 12.5 or 21/06/2025 16:00
_DELIMITERS = ",;\t|"
# What only a line of units has more than once: "hh:mm:ss", "yyyy-mm-dd" or "degrees".
_PICTURE = re.compile(r"(?i)#?([ymdhs]+([:/.-][ymdhs]+)+|deg(rees)?)")


class Header(NamedTuple):
    line: int
    delimiter: str
    names: list[str]
    roles: dict[str, list[Heading]]
    free: Sequence[Heading] = ()  # those with no role, unless a flag says to ignore them

    @property
    def headings(self) -> list[Heading]:
        return [Heading(place, name, "") for place, name in enumerate(self.names)]

    @property
    def key_places(self) -> set[int]:
        """Those of the columns that a time or a place cannot do without."""
        optional = ("minute", "second", "timezone")
        needed = (headings for role, headings in self.roles.items() if role not in optional)
        return {heading.place for headings in needed for heading in headings}


def is_a_value(name: str) -> bool:
    return bool(_VALUE.fullmatch(name))


def only_heading(headings: list[Heading], role: str) -> Heading:
    if len(headings) > 1:
        names = " and ".join(repr(heading.name) for heading in headings[:4])
        way = f"Choose with {COLUMN_FLAGS[role]}" if role in COLUMN_FLAGS else "See --ignore-column"
        if role in COLUMN_FLAGS:
            ways = [naming(role, heading.name) for heading in headings[:4]]
        else:
            ways = [ignoring(heading.name) for heading in reversed(headings[:4])]
        raise Stop(f"The columns {names} may each hold the {role}. {way}.", *ways)
    return headings[0]


def _named_heading(names: list[str], role: str, wanted: str) -> Heading:
    places = [i for i, name in enumerate(names) if name == wanted.strip()] or [
        i for i, name in enumerate(names) if name.casefold() == wanted.strip().casefold()
    ]
    if len(places) != 1:
        raise ValueError(
            f"{COLUMN_FLAGS[role]} is {wanted!r}, and {len(places) or 'no'} columns have that "
            f"name. The header has: {', '.join(names):.300}"
        )
    return in_role(places[0], names[places[0]], role)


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
        heading = Heading(place, name, remark)
        if heading.says("mm") or (heading.says("m") and meaning(names[place - 1])[0] == "hour"):
            role = "minute" if "hour" in found else "month"
        if role and role not in hints.columns and role not in named and place not in taken:
            found.setdefault(role, []).append(heading)
    for role, headings in found.items():
        usual = [heading for heading in headings if heading.has_a_usual_name]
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
    values = sum(map(is_a_value, names))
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
