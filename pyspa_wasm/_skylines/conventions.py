"""Where a skyline's file has azimuth 0, and which way its azimuths run."""

from __future__ import annotations

import re

from pyspa_wasm._inputs.faults import warn

# The true azimuth of the file's 0, and 1 for clockwise.
AZIMUTHS_FROM = {
    "north": (0, 1),
    "south": (180, 1),
    "north-anticlockwise": (0, -1),
    "south-anticlockwise": (180, -1),
    "east-anticlockwise": (90, -1),
}
CHOICES = " or ".join(f'"{name}"' for name in AZIMUTHS_FROM)

_SIDES = {"n": 0, "e": 90, "s": 180, "w": 270}
_SIDE = r"(?P<side>north|east|south|west|[nesw])\b"
_ANGLE = r"(?<![\d.,])(?P<angle>[+-]?(?:0|90|180|270))(?![\d]|[.,]\d)"
_STATEMENTS = (
    # "0 = S", "90° is east" or "0 at north"
    rf"{_ANGLE}[°º\ufffd ]*(?:deg\w* *)?(?:=|is|at) *{_SIDE}",
    # "north=0"
    rf"\b{_SIDE} *(?:=|is) *{_ANGLE}",
    # "azimuth from south", but not "drawn from south terrace"
    rf"(?:azi\w*|bearings?|angles?|deg\w*|wise|cw|wards?|measured|counted|^)[^\w.\n]*"
    rf"from[ _](?:the |true |due )?{_SIDE}(?! (?!to|in|with|and|thr|clock|anti|counter|pos)[a-z])",
)
_ANTICLOCKWISE = r"(?:anti|counter)[-_ ]?clockwise|\bccw\b|gegen den uhrzeiger"
_CLOCKWISE = r"clockwise|\bcw\b"
# "East positive" puts east at 90 from north or south, and "west negative" says the same.
_SIGN = (
    r"\b(east|west)(?:wards?)?\W+(?:is )?(pos|neg)|\b(pos|neg)\w* (?:to\w* )?(?:the )?(east|west)"
)
# What such a phrase may be about. A longitude, too, is "east positive".
_SUBJECT = (
    r"(?P<azimuth>azi|bearing|direction|wise|from[ _](?:north|south)|\b0\W{0,3}(?:=|is)|=\s*0\b)"
    r"|\b(?:lon|lng|long|longitude|lat|latitude|site|location|position|coord\w*|zone|utc|gmt)\b"
    r"|\d[.,]\d"
)


def _is_about_azimuths(text: str, phrase: re.Match[str]) -> bool:
    """By the last subject before it on its line, or else the first after it."""
    before = text[: phrase.start()].rpartition("\n")[2]
    after = text[phrase.end() :].partition("\n")[0]
    subjects = [*re.finditer(_SUBJECT, before)][-1:] or [*re.finditer(_SUBJECT, after)][:1]
    return all(subject["azimuth"] for subject in subjects)


def _stated_points(text: str) -> set[tuple[int, int]]:
    """Pairs of an azimuth in the file, and the true one that it stands for."""
    matches = (match for way in _STATEMENTS for match in re.finditer(way, text, re.MULTILINE))
    points = {(int(m.groupdict().get("angle", 0)), _SIDES[m["side"][0]]) for m in matches}
    phrases = (match for match in re.finditer(_SIGN, text) if _is_about_azimuths(text, match))
    for words in ("".join(phrase.groups("")) for phrase in phrases):
        points.add((90 if "pos" in words else -90, 90 if "east" in words else 270))
    return points


def stated_convention(text: str, usual: str) -> str:
    """`usual` is that of the file's layout. The result is empty unless one convention fits."""
    text = text.lower().replace("\u2212", "-")
    points = _stated_points(text)
    turns = {-1} if re.search(_ANTICLOCKWISE, text) else set()
    turns |= {1} if re.search(_CLOCKWISE, re.sub(_ANTICLOCKWISE, "", text)) else set()
    if not any(angle % 180 == 0 for angle, _ in points):
        usual = "north" if "compass bearing" in text else usual
        if not usual:
            return ""
        points.add((0, AZIMUTHS_FROM[usual][0]))
    fitting = [
        name
        for name, (zero, turn) in AZIMUTHS_FROM.items()
        if turns <= {turn} and all((zero + turn * angle) % 360 == true for angle, true in points)
    ]
    # Clockwise goes without saying, except from east.
    is_unsaid = fitting == ["east-anticlockwise"] and not turns and len(points) == 1
    return fitting[0] if fitting and not is_unsaid else ""


def chosen_convention(stated: str, given: str | None) -> str:
    if not (given or stated):
        raise ValueError(
            "it does not say plainly whether azimuth 0 is north or south, and which way they run. "
            'Pass azimuth_from="north" or "south" (--azimuth-from on the command line). Meteonorm '
            "and PVsyst count from south, but for a site south of the equator PVsyst needs "
            '"north-anticlockwise". GRASS\'s r.horizon needs "east-anticlockwise", or "north" if '
            "it was run with -c."
        )
    if given and stated and not given.startswith(stated):
        warn(f"The skyline's file counts from {stated}; {given}, as given, overrides it.")
    return given or stated
