"""The formats that are known by their first lines, and what any file says above its header."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

from pyspa_wasm._files.sources.delimited import split_line
from pyspa_wasm._files.tables.headers import Heading, meaning
from pyspa_wasm._files.tables.numbers import UNITS, NumberReader, unit_key
from pyspa_wasm._files.times.local import written_zone


class Format(NamedTuple):
    """Patterns are searched in the first lines, with plain commas between their cells.

    `facts`, and the named groups of `mark` and `finds`, say: latitude, longitude, elevation, zone,
    interval, label, order, missing (codes), unusable (why), and aside (worth a note).
    """

    name: str
    mark: str
    header: str  # the header's line; or, with `names`, the line before the rows
    facts: Mapping[str, str] = {}
    finds: tuple[str, ...] = ()
    columns: Mapping[str, tuple[str, str]] = {}  # by role: the name's pattern, and its unit
    names: tuple[str, ...] = ()


_N = r"[+-]?\d+\.?\d*(?:[eE][+-]?\d+)?"
_SITE = f"(?P<latitude>{_N}),(?P<longitude>{_N})"
_EPW_NAMES = (
    "year month day hour minute data_source temp_air temp_dew relative_humidity pressure etr etrn "
    "ghi_infrared ghi dni dhi global_illuminance direct_illuminance diffuse_illuminance "
    "zenith_luminance wind_direction wind_speed total_sky_cover opaque_sky_cover visibility "
    "ceiling_height weather_observation weather_codes precipitable_water aerosol_optical_depth "
    "snow_depth days_since_snowfall albedo precipitation_depth precipitation_quantity"
)

# fmt: off
FORMATS = (
    Format(
        "TMY3",
        rf"^([^,\n]*,){{3}}(?P<zone>{_N}),{_SITE},(?P<elevation>{_N}).*\n+(Date \(MM/|Observation)",
        r"Date \(MM/|ObservationTime",
        {"order": "month", "interval": "1h", "label": "end", "missing": "-9900"},
        (r"Time Resolution: (?P<interval>\d+ \w+)", r"Averaging Method: (?P<label>\w+)"),
        {"time": (r"ObservationTime\(LST\)", ""),
         "temperature": (r"Dry-bulb \(C\)|AmbientTemperature \(deg C\)", "C")},
    ),
    Format(
        "EPW",
        rf"^LOCATION,([^,\n]*,){{5}}{_SITE},(?P<zone>{_N}),(?P<elevation>{_N})",
        "DATA PERIODS",
        {"label": "end", "missing": "99.9 999999"},
        (r"^DATA PERIODS,\d+,(?P<rows_an_hour>[1-9]\d*)", r"(?P<aside>Irradiance Time Offset.*\d)"),
        {"pressure": ("pressure", "Pa"), "temperature": ("temp_air", "C")},
        tuple(_EPW_NAMES.split()),
    ),
    Format(
        "NSRDB", r"^Source,.*Latitude,Longitude,Time Zone", "Year,", {"missing": "-9999"},
        (r"^Time Zone=(?P<zone>.+)", r"^Latitude=(?P<latitude>.+)",
         r"^Longitude=(?P<longitude>.+)", r"^Elevation=(?P<elevation>.+)"),
    ),
    Format(
        "PVGIS", r"^Latitude \(decimal degrees\):", r"time(\(UTC\))?,", {"zone": "UTC"},
        (r"(?P<aside>Irradiance Time Offset.*\d)",),
        {"temperature": ("T2m", "C"), "pressure": ("SP", "Pa")},
    ),
    Format(
        "NASA POWER", r"^-BEGIN HEADER-", "(LAT,LON,)?YEAR,", {"label": "start", "missing": "-999"},
        (rf"Latitude +(?P<latitude>{_N}) +Longitude +(?P<longitude>{_N})",
         rf"= (?P<elevation>{_N}) meters", r"^Dates.* in (?P<zone>UTC)",
         r"^Dates.* in (?P<solar_time>LST)", r"\b(?P<interval>Hourly|Daily)\b"),
        {"temperature": ("T2M", "C"), "pressure": ("PS", "kPa")},
    ),
    Format(
        "Open-Meteo", r"^(location_id,)?latitude,longitude,elevation,utc_offset.*\n.*\n,*\n",
        "(location_id,)?time,", {},
        (r"^utc_offset_seconds=(?P<offset_seconds>-?\d+)", r"^latitude=(?P<latitude>.+)",
         r"^longitude=(?P<longitude>.+)", rf"^elevation=(?P<elevation>{_N})"),
        {"temperature": (r"temperature_2m \((?P<unit>.*)\)", "")},
    ),
    Format(
        "CAMS", r"^# Latitude \(positive North", "# Observation period", {"label": "center"},
        (rf"^# Latitude.*: (?P<latitude>{_N})", rf"^# Longitude.*: (?P<longitude>{_N})",
         rf"^# Altitude.*: (?P<elevation>{_N})", r"^# Time reference.*\((?P<zone>UT)\)",
         r"^# Time reference: (?P<unusable>True solar time)"),
        {"period": ("# Observation period", "")},
    ),
    Format(
        "Solcast", r"(?i)^(?=.*\bperiod_?end\b).*\bperiod\b", r"(?i).*\bperiod_?end\b",
        {"label": "end"}, (), {"time": ("(?i)period_?end", ""), "interval": ("(?i)period", "")},
    ),
    Format(
        "Campbell TOA5", r"^TOA5,", "(TIMESTAMP|TMSTAMP)", {"missing": "7999 -7999 INF -INF"}, (),
        {"time": ("TIMESTAMP|TMSTAMP", ""), "temperature": (r"AirT[CF]?(_Avg)?", ""),
         "pressure": (r"BP(_mbar|_hPa|_kPa|_mmHg|_inHg)?(_Avg)?", "")},
    ),
    Format(
        "HOBO", r"^#,(Date|Time)[^\n]*GMT ?(?P<zone>[+-][\d:]+)", "#,(Date|Time)", {}, (),
        {"time": ("(Date )?Time.*GMT.*", ""),
         "temperature": (r"Temp\W*?(?P<unit>[CF])\b.*", "")},
    ),
    Format("AIS", r"^MMSI,BaseDateTime", "MMSI", {"no_place": "91 181"}),
)
# fmt: on
_MEANINGS = {"Hourly": "1h", "Daily": "1d", "UT": "UTC", "End": "end", "Start": "start"}
_MEANINGS |= {"Beginning": "start", "Middle": "center", "Center": "center"}


def _plain_cells(line: str) -> list[str]:
    """Whatever delimiter, quotes and decimal mark a spreadsheet has saved it with."""
    line = line[:4000].replace("\u2212", "-")
    cells = max((split_line(line, mark) for mark in "\t;|,"), key=len)
    return [c.replace(",", "." if re.fullmatch(r"[+-]?\d+,\d+", c) else " ") for c in cells]


def _stated_above(rows: list[list[str]]) -> dict[str, str]:
    """Lines such as "Lat (deg N):,38.25" and "# Time zone = UTC+2"."""
    facts = {}
    for cells in rows:
        pair = re.fullmatch(
            r"[#\s]*([^:=]+?)(?:[:=]\s*\0?|\0)([^\0]+)", "\0".join(filter(None, cells))
        )
        role, remark = meaning(pair[1]) if pair else (None, "")
        with suppress(ValueError, KeyError):
            if pair and role == "timezone" and not remark:
                written_zone(pair[2].strip())
                facts["zone"] = pair[2].strip()
            elif pair and role in ("latitude", "longitude", "elevation"):
                reader = NumberReader(role, unit_key(remark), ".")
                value = reader.read([pair[2].strip()])[0]
                facts |= {role: repr(float(value))} if value == value else {}
    return facts


class Preamble:
    """What the first lines say."""

    def __init__(self, lines: list[str]) -> None:
        self._rows = list(map(_plain_cells, lines))
        plain = [",".join(cells) for cells in self._rows]
        self.format, self.header_line, self._facts = None, None, dict[str, str]()
        for known in FORMATS:
            line = next(
                (n for n, text in enumerate(plain, 1) if re.match(known.header, text)), None
            )
            if line and (mark := re.search(known.mark, "\n".join(plain[:line]) + "\n", re.M)):
                self.format, self.header_line = known, line
                # Some have a line of keys above a line of values.
                keys, values, *_ = [*filter(any, self._rows[:line]), []]
                text = "\n".join([*plain[:line], *map("=".join, zip(keys, values, strict=False))])
                self._facts = dict(known.facts)
                for match in filter(None, [mark, *(re.search(p, text, re.M) for p in known.finds)]):
                    self._facts |= {k: _MEANINGS.get(v, v) for k, v in match.groupdict().items()}
                break

    def facts(self, header_line: int) -> dict[str, str]:
        facts = _stated_above(self._rows[: header_line - 1]) | self._facts
        if "offset_seconds" in facts:
            minutes = int(facts["offset_seconds"]) // 60
            facts["zone"] = (
                f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}"
            )
        if "rows_an_hour" in facts:
            facts["interval"] = f"{60 / int(facts['rows_an_hour']):g}min"
        return facts

    def headings(self, names: list[str]) -> dict[str, Heading]:
        found = {}
        for role, (pattern, unit) in self.format.columns.items() if self.format else ():
            matches = (re.fullmatch(pattern, name) for name in names)
            if match := next(filter(None, matches), None):
                remark = match.groupdict().get("unit", unit)
                suffix = next(
                    (w for w in match[0].split("_")[1:] if unit_key(w) in UNITS.get(role, ())), ""
                )
                found[role] = Heading(names.index(match[0]), match[0], remark or suffix)
        return found
