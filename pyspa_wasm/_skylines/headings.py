"""What the headings of a skyline's file say: which column is which, and in what unit."""

from __future__ import annotations

import math
import re

# Words in a heading, such as PVGIS's "A" and "H_hor", or "Azimut" and "Höhe".
AZIMUTH = r"(?i:^a$|azi|^az\b|bearing|direction)"
HEIGHT = r"(?i:^h$|h_hor|height|alt|elev|^el\b|h.he|horizon|angle|zenit)"
_DEGREES = r"(?i)deg|°|\bgrad\b"
_RADIANS = r"(?i)\brad(ians?)?\b(?!-?\d)"  # but not a name such as RAD-1
_OTHER_UNITS = (
    r"(?i)%|percent|\b(m|km|ft|feet|met(er|re)s?|masl|gon|mils?|mrad|tan(gent)?|sine?|cos(ine)?)\b"
)
_FROM_THE_ZENITH = r"(?i)zenit"


def _says(pattern: str, heading: str) -> bool:
    """Both "height_m" and "azimuthRad" are two words."""
    return bool(re.search(pattern, re.sub(r"_|(?<=[a-z])(?=[A-Z])", " ", heading)))


def _is_no_angle(heading: str) -> bool:
    return _says(_OTHER_UNITS, heading) and not _says(f"{_DEGREES}|{_RADIANS[4:]}", heading)


def states_its_unit(heading: str) -> bool:
    return _says(_DEGREES, heading) or _says(_RADIANS, heading)


def first_named(pattern: str, headings: dict[int, str]) -> int | None:
    """The place of the first heading with such a word. One that can be read goes before others."""
    named = [place for place, heading in headings.items() if re.search(pattern, heading)]
    readable = [
        place
        for place in named
        if not (_is_no_angle(headings[place]) or _says(_FROM_THE_ZENITH, headings[place]))
    ]
    return next(iter(readable or named), None)


def check_unit(heading: str) -> None:
    if _is_no_angle(heading):
        raise ValueError(
            f"its heading {heading!r:.60} gives a unit other than degrees. Convert the values to "
            "degrees: a height h at a distance d is atan(h / d)."
        )
    if _says(_FROM_THE_ZENITH, heading):
        raise ValueError(
            f"its heading {heading!r:.60} counts from the zenith. Give 90 less each value, under "
            "the heading height."
        )


def in_degrees(values: list[float], heading: str, text: str) -> list[float]:
    """`text` is the whole file's."""
    if _says(_RADIANS, heading):
        return list(map(math.degrees, values))
    is_small = max(map(abs, values)) <= math.tau
    if is_small and _says(_RADIANS, text) and not _says(_DEGREES, heading):
        raise ValueError(
            "it speaks of radians. Write (rad) or (deg) after the name of each column."
        )
    return values
