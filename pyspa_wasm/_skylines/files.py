"""Files of skylines: PVGIS's output and its upload form, and pairs of azimuth and height."""

from __future__ import annotations

import json
import math
import re
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple

from pyspa_wasm._inputs.faults import Argument, warn
from pyspa_wasm._inputs.text import marked_encoding, split_line
from pyspa_wasm._runtime.abi import MAX_SKYLINE_POINTS
from pyspa_wasm._skylines import conventions
from pyspa_wasm._skylines.points import known_as_degrees

_LARGEST_BYTES = 4_000_000
# Such as 12.5, "12,5°" or "1.2e1 deg". The degree sign may be spoilt by a wrong encoding.
_NUMBER = re.compile(
    r"(?i)'?([+-]?(?:(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?|nan|inf))\s?(?:[°º\ufffd]|deg)?"
)
# Words in a heading, such as PVGIS's "A" and "H_hor", or "Azimut" and "Höhe".
_AZIMUTH = r"(?i:^a$|azi|^az\b|bearing|direction)"
_HEIGHT = r"(?i:^h$|h_hor|height|alt|elev|^el\b|h.he|horizon|angle)"
_RADIANS = r"(?i)(?<![a-z])rad(ians?)?\b"
_OF_GRASS = ["azimuth", "horizon_height"]  # r.horizon writes radians, unless it is given -d

_SPOILT = ("na", "n/a", "null", "none", "-")

Rows = dict[int, list[str]]  # by line


class Outline(NamedTuple):
    azimuths: object  # eastward from north
    altitudes: object
    convention: str  # by which the file was read


def _number(cell: str) -> float | None:
    match = _NUMBER.fullmatch(cell.replace("\u2212", "-").replace("\u2013", "-"))
    return float(match[1].replace(",", ".")) if match else None


def _split(lines: list[str]) -> Rows:
    """The lines that start with a number show the delimiter."""
    numeric = [line for line in lines if re.match(r"""[\s"',;]*[+\u2212-]?[.,]?\d""", line)]
    marks = [m for m in "\t;|" if sum(m in line.strip() for line in numeric) > len(numeric) / 2]
    has_gap = any(re.search(r"\d°? +[+-]?\d", line) for line in numeric[-3:])  # as in "90 12"
    is_spaced = has_gap and not any(", " in line for line in numeric)
    mark = marks[0] if marks else " " if is_spaced else ","
    are_heights = all(re.fullmatch(r"\s*-?\d\d?(,\d+)?\s*", line) for line in numeric)
    if are_heights and sum("," not in line for line in numeric) > 1:  # with decimal commas
        mark = ";"
    rows = {n: split_line(line.strip(" "), mark) for n, line in enumerate(lines, 1)}
    if mark in " \t":  # PVGIS pads with more of them
        rows = {n: list(filter(None, cells)) for n, cells in rows.items()}
    return {n: cells for n, cells in rows.items() if any(cells) and not cells[0].startswith("#")}


def _from_json(text: str) -> tuple[list[str], Rows]:
    try:
        found: Any = json.loads(text)
        points = found if isinstance(found, list) else found["outputs"]["horizon_profile"]
        return ["A", "H_hor"], {n: [str(p["A"]), str(p["H_hor"])] for n, p in enumerate(points, 1)}
    except (ValueError, KeyError, TypeError, RecursionError):
        raise ValueError(
            "it is not PVGIS's JSON, with A and H_hor in outputs.horizon_profile."
        ) from None


def _from_text(text: str) -> tuple[list[str], Rows]:
    """The header, if there is one, and the rows from the first of numbers to the last."""
    rows = _split(text.splitlines())

    def has_numbers(cells: list[str]) -> bool:
        numbers = [_number(cell) is not None for cell in cells if cell]
        return numbers[0] or sum(numbers) > 1

    lines = [line for line, cells in rows.items() if has_numbers(cells)]
    if not lines:
        raise ValueError("it has no lines of numbers. It needs an azimuth and a height on each.")
    above = [line for line in rows if line < lines[0]]
    named = [n for n in above if re.search(f"{_AZIMUTH}|{_HEIGHT}", "\n".join(rows[n]), re.M)]
    # A spoilt first or last row must be refused, not taken for a title or a footer.
    for line, cells in rows.items():
        is_spoilt = any(_number(c) is not None or c.lower() in _SPOILT for c in cells)
        is_spoilt |= bool(re.match(r"[NSEW]{1,3}\W+\d", cells[0]))  # as in "W 8"
        if is_spoilt and line in (lines[0] - 1, lines[-1] + 1) and line not in named:
            lines = sorted([*lines, line])
    header = rows[named[-1]] if named else []
    return header, {line: cells for line, cells in rows.items() if lines[0] <= line <= lines[-1]}


def _columns(header: list[str], rows: Rows) -> list[int]:
    """Those of the azimuth and the height, or of the height alone."""
    used = sorted(
        {
            place
            for cells in rows.values()
            for place, cell in enumerate(cells)
            if _number(cell) is not None
        }
    )
    names = {place: header[place] for place in used if place < len(header)}
    azimuth = next((p for p in names if re.search(_AZIMUTH, names[p])), None)
    height = next((p for p in names if p != azimuth and re.search(_HEIGHT, names[p])), None)
    if azimuth is not None and height is not None:
        return [azimuth, height]
    if len(used) > 2 or (len(used) == 1 and re.search(_AZIMUTH, "\n".join(header), re.M)):
        raise ValueError(
            f"it has {len(used)} column(s) of numbers. Head two of them azimuth and height."
        )
    return used[::-1] if azimuth == used[-1] or height == used[0] else used


def _value(line: str, cells: list[str], place: int, name: str, limit: int) -> float:
    cell = cells[place] if place < len(cells) else ""
    number = _number(cell)
    if number is None or not abs(number) <= limit:
        raise ValueError(
            f"{line}: the {name} is {cell!r:.40}; it must be a number from -{limit} to {limit}."
        )
    return number


def _in_degrees(values: list[float], heading: str, text: str) -> list[float]:
    if re.search(r"(?i)%|percent", heading):
        raise ValueError(
            "its header gives a unit other than degrees. Convert the values to degrees."
        )
    if re.search(_RADIANS, heading):
        return list(map(math.degrees, values))
    is_small = max(map(abs, values)) <= math.tau
    if is_small and re.search(_RADIANS, text) and not re.search("(?i)deg|°", heading):
        raise ValueError(
            "it speaks of radians. Write (rad) or (deg) after the name of each column."
        )
    return values


def _read(content: bytes, azimuth_from: str | None) -> Outline:
    text = content.decode(marked_encoding(content) or "utf-8", errors="replace").rstrip("\x1a")
    if re.search(r"[\0-\x08]|PVObject_", text):
        raise ValueError(
            "it is not a text table. For PVsyst's own .HOR or a workbook, export the points as CSV."
        )
    is_json = bool(re.match(r'\s*(\{\s*"|\[\s*\{)', text))  # {" or [{
    header, rows = _from_json(text) if is_json else _from_text(text)
    if len(rows) == 1 and not header and len(only := next(iter(rows.values()))) > 2:
        rows = dict(enumerate([cell] for cell in only))
    places, word = _columns(header, rows), "point" if is_json else "line"
    if len(rows) > MAX_SKYLINE_POINTS:
        line = list(rows)[MAX_SKYLINE_POINTS]
        raise ValueError(
            f"{word} {line} is one too many: a skyline takes {MAX_SKYLINE_POINTS:,} points."
        )
    heights = [_value(f"{word} {n}", cells, places[-1], "height", 90) for n, cells in rows.items()]
    headings = [header[place] if place < len(header) else "" for place in places]
    if header == _OF_GRASS and 0 < max(map(abs, heights)) <= math.pi / 2:
        warn(
            "The skyline's heights are read as radians, as r.horizon writes them. If they "
            "are degrees, head their column horizon_height (deg)."
        )
        headings[-1] = "radians"
    heights = _in_degrees(heights, headings[-1], text)
    if len(places) == 1:
        steps = [(b - a, a + 1) for a, b in pairwise(rows)]
        if len({step for step, _ in steps}) > 1:
            raise ValueError(
                f"line {max(steps)[1]} is empty, and evenly spaced heights may have no gap."
            )
        around, usual = [360 * n / len(heights) for n in range(len(heights))], "north"
    else:
        around = [
            _value(f"{word} {n}", cells, places[0], "azimuth", 360) for n, cells in rows.items()
        ]
        around = _in_degrees(around, headings[0], text)
        usual = "south" if "H_hor" in header else ""
        # A decimal comma in a list of heights looks like two columns.
        if (
            not header
            and len(around) > 3
            and max(map(abs, around)) <= 90
            and around != sorted(around)
        ):
            raise ValueError(
                "its azimuths are out of order. If these are heights, write 9,9 as 9.9."
            )
    stated = conventions.stated_convention(text, usual)
    convention = conventions.chosen_convention(stated, azimuth_from)
    zero, direction = conventions.AZIMUTHS_FROM[convention]
    is_sure = "H_hor" in header or len(places) == 1 or re.search("(?i)deg|°|rad", headings[-1])
    if not is_sure and len(set(heights)) > 1 and max(map(abs, heights)) <= math.pi / 2:
        warn(
            "The skyline's heights are read as degrees, but are as small as radians. To say "
            "which, write (rad) or (deg) after the name of their column."
        )
    azimuths, altitudes = known_as_degrees([zero + direction * a for a in around], heights)
    return Outline(azimuths, altitudes, convention)


def read_skyline(path: str, azimuth_from: str | None) -> Outline:
    if azimuth_from not in (None, *conventions.AZIMUTHS_FROM):
        raise Argument("azimuth_from").wrong_value(azimuth_from, conventions.CHOICES)
    with Path(path).open("rb") as file:
        content = file.read(_LARGEST_BYTES + 1)
    try:
        if len(content) > _LARGEST_BYTES:
            raise ValueError(f"it is over 4 MB, and a skyline takes {MAX_SKYLINE_POINTS:,} points.")
        return _read(content, azimuth_from)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
