"""What the heading of a time or a zone says of its clock. Every word is accounted for."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from pyspa_wasm._files.headings.names import Heading, is_a_roles_name
from pyspa_wasm._inputs.times.zones import read_zone

# Such as "UTC", "GMT-7" or "UTC +05:30", but not within a word.
UTC_OFFSET = r"(?<![a-z])(?:UTC|GMT)(?:\s?[+\u2212-]\s?\d\d?(?::?\d\d|\.\d+)?)?(?![a-z\d])"
_OTHER_WORDS_FOR_UTC = re.compile(r"(?<![a-z])(UT|zulu|universal|greenwich)(?![a-z])|^Z$", re.I)

# The phrases for each thing that a heading may say, in words that are set apart by one space.
_PHRASES = {
    "local": "local",
    "standard": "lst|standard|std|winter|normalzeit|winterzeit|(no|without) dst",
    "summer": "ldt|daylight time|summer|summertime|sommerzeit",
    "solar": "solar|tst|apparent|sidereal|lmt|local mean|mean local|woz|sonnenzeit",
    "atomic": r"gps\w*|tai\d*",
    "unix": r"(unix|posix|1970)\w*",
    "count": r"\w*(unix|epoch)\w*",
    # As in "s since 2000-01-01"; but "since 1970" and "since the epoch" are Unix's.
    "own start": r"elapsed|(since|seit)\b(?!.*(1970|epoch|unix))",
    # Programs and time scales that count from another day than Unix does.
    "other epoch": r"(gps|gnss|galileo|beidou|glonass|ntp|j2000|y2k|matlab|labview|cocoa|garmin"
    r"|webkit|filetime|uptime|boot)\w*|(tai|tt|tdb|tow|week|m?jd|julian|mac|apple|hfs|fit|sas"
    r"|stata|ticks|relative|monotonic)\d*|1601|1900|1904|1958|1960|1980|1993|200[01]",
    "west": "west|behind",
    "east": "east|ahead|neg(ative)?",
    "day first": "dd? mm? yy+",
    "month first": "mm? dd? yy+",
    "year first": "yy mm dd",
}
# Numbers, units, pictures such as hh:mm, and words that only join others.
_SAYS_NOTHING = re.compile(
    r"\d+(h|hr)?|t|t?[ymdhsf]+z?|d+th+|[un]s|(milli|micro|nano)(s|secs?|seconds?)|hours|hrs|[ap]m"
    r"|units?|iso\d*|(utc|gmt)\d*|ut|z|zulu|universal|greenwich|lcl|stamp|zone|offset|clock|format"
    r"|decimal|name|iana|in|of|the|at|and|from|to|since"
)


class TimeWords(NamedTuple):
    zone: str  # as it is written, or empty
    said: dict[str, str]  # by the keys of _PHRASES, the words that say so
    words: list[str]  # all, in lower case
    left_over: str  # those that are not understood
    left_in_remark: str


def names_a_zone(text: str) -> bool:
    """As "Europe/Oslo" does."""
    with suppress(ValueError):
        return bool(re.fullmatch(r"[A-Za-z]{4,}/[\w/+-]+", text) and read_zone(text))
    return False


def _zone_text(heading: Heading) -> str:
    """As in "time_utc", "Time (UTC+2)", "Time (+02:00)", "Time (Z)" or "Time [Europe/Oslo]"."""
    if re.fullmatch(r"[+-]\d\d:?\d\d", heading.remark):
        return heading.remark
    for text in (heading.name, heading.remark):
        if offset := re.search(UTC_OFFSET, _OTHER_WORDS_FOR_UTC.sub("UTC", text), re.IGNORECASE):
            return offset[0].replace(" ", "").replace("\u2212", "-")
    return heading.remark if names_a_zone(heading.remark) else ""


def _apart(text: str) -> str:
    """Both "time_LST" and "LocalStandardTime" give several words."""
    return " ".join(re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:200])))


def _left_over(text: str) -> str:
    rest = re.sub(rf"(?i)\b({'|'.join(_PHRASES.values())})\b", "", _apart(text)).split()
    unknown = (w for w in rest if not (_SAYS_NOTHING.fullmatch(w.lower()) or is_a_roles_name(w)))
    return " ".join(dict.fromkeys(unknown))


@lru_cache(maxsize=64)
def time_words(heading: Heading) -> TimeWords:
    _, name, remark = heading
    zone, text = _zone_text(heading), name if remark in name else f"{name} {remark}"
    words = _apart(text)
    found = {key: re.search(rf"(?i)\b({phrase})\b", words) for key, phrase in _PHRASES.items()}
    return TimeWords(
        zone,
        {key: match[0] for key, match in found.items() if match},
        words.lower().split(),
        _left_over(text.replace(zone, "")),
        _left_over(remark.replace(zone, "")),
    )


def said_by(headings: list[Heading], key: str) -> str | None:
    """The words in which one of them says it."""
    assert key in _PHRASES
    return next(filter(None, (time_words(heading).said.get(key) for heading in headings)), None)


def counts_from_its_own_start(heading: Heading, is_time_of_day: bool) -> bool:
    """For a column of bare numbers, which would be read as Unix time, or as hours and minutes."""
    said = time_words(heading).said
    if is_time_of_day:
        is_in_a_small_unit = re.fullmatch(r"(?i)ms|s|secs?|seconds?|mins?|minutes?", heading.remark)
        return bool(is_in_a_small_unit or "own start" in said)
    return "own start" in said


def names_another_epoch(heading: Heading) -> bool:
    """As "gps_time" does. But a receiver may well give its time as Unix's."""
    said = time_words(heading).said
    return "other epoch" in said and "unix" not in said
