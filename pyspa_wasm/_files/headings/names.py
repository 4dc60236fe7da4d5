"""A column's name: its role, its unit or other remark, and the traits that hint at a use."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from pyspa_wasm._files.headings.units import UNITS, unit_key
from pyspa_wasm._inputs.units import plain_signs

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
_STEMS = {"latitude": "(gps)?lat(itude)?", "longitude": "(gps)?(lon|lng|long|longitude)"}
# Each is searched for in the name's letters and digits, in lower case.
_TRAITS = {
    "index": r"^indexlevel\d$",
    "no name": "^(|unnamed0|index)$",
    "mm": "^mm$",
    "m": "^m$",
    "minimum": "^min$",
    "maximum": "^max$",
    "AM or PM": "^(ampm|meridiem|meridian)$",
    # Movebank's zone of the study is not that of the times.
    "zone": "^(?!study).*(zone|offset|tz$)|^tz|^utc|^gmt",
    "offset": "offset",
    "may be an offset": "^(offset|utc|gmt|tz)",
    "Exif offset": "^offsettime",
    "abbreviation": "abbr",
    "degrees": "deg",
    # Such as "hemisphere", "GPSLatitudeRef", "N/S indicator" or "north_south".
    "side": "hemi|ref$|^[ns]{2}(ind|$)|^[ew]{2}(ind|$)|^(north|south|east|west){2}$",
    "other direction": "wind|wd|heading|aspect|course|facing|bearing|orient|sex|size|flag",
}
_ENDINGS = {
    "anything": "",
    "minutes": "m(in(ute)?s?)?$",
    "seconds": "s(ec(ond)?s?)?$",
    "minimum": "min$",
    "maximum": "max$",
}
_TRAITS |= {f"{n} {end}": f"^{_STEMS[n]}{_ENDINGS[end]}" for n in _STEMS for end in _ENDINGS}
# Words in the name of a column that may hold the air's values, though it is not a known one.
OF_THE_AIR = {"pressure": r"press|baro|\bqfe\b", "temperature": r"temp(\b|_|er)|dry.?bulb"}
_EXIF_QUALIFIERS = {"createdate": "digitized", "modifydate": "last", "offsettime": "last"}
# A name, and the unit after it if there is one: "ghi", "GHI (W/m^2)" or "global_horizontal_wm2".
_IRRADIANCE = re.compile(
    r"(?:ghi|ghor|globhor|swd|swdown|rsds|allskysfcswdwn|shortwaveradiation(?:instant)?"
    r"|global(?:horiz(?:ontal)?)(?:irradiance|radiation)?|global(?:strahlung|radiation))"
    r"(?:avg|mean)?(?P<unit>k?wh?m2)?"
)


class Heading(NamedTuple):
    place: int
    name: str
    remark: str  # a unit or a zone: "hPa" in "Pressure (hPa)", "utc" in "time_utc"

    def says(self, trait: str) -> bool:
        return bool(re.search(_TRAITS[trait], _key(self.name)))

    def is_called(self, role: str) -> bool:
        return _key(self.name) == role

    def may_be_the_airs(self, role: str) -> bool:
        return bool(re.search(OF_THE_AIR[role], self.name, re.IGNORECASE))

    @property
    def has_a_usual_name(self) -> bool:
        return _key(self.name) not in _OTHERS

    @property
    def is_a_vague_offset(self) -> bool:
        """A "time offset" does not say from what."""
        stem = _key(_bracketed(self.name)[0]).removesuffix(self.remark)
        return stem in ("timeoffset", "offsettime")

    @property
    def qualifier(self) -> str:
        """What tells one of several times or zones from the others: "start" in "start_tz"."""
        key = _EXIF_QUALIFIERS.get(_key(self.name), _key(self.name))
        return re.sub("timezone|timestamp|time|date|zone|offset|subsec|local|utc|gmt|tz", "", key)

    @property
    def irradiance_unit(self) -> str | None:
        """None unless the column is plainly global horizontal irradiance."""
        if self.name == "G(h)":  # of PVGIS
            return ""
        name, *bracketed = _bracketed(self.name)
        match = _IRRADIANCE.fullmatch(_key(name.replace("²", "2")))
        return match and (match["unit"] or unit_key(bracketed[-1] if bracketed else self.remark))


def _bracketed(name: str, most: int = 0) -> list[str]:
    """What stands before any bracket, and then after each."""
    return re.split(r"[(\[]", name, maxsplit=most)


def is_a_roles_name(word: str) -> bool:
    return _key(word) in _ROLES


def _fits(role: str, remark: str) -> bool:
    key = unit_key(remark)
    if role in UNITS or not key:
        return not key or key in UNITS[role]
    return bool(re.fullmatch(_REMARKS.get(role, _REMARKS["time"]), key))


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name.casefold())


@lru_cache(maxsize=4096)
def meaning(name: str) -> tuple[str | None, str]:
    """The role that a column's name suggests, and its remark."""
    base, *bracketed = _bracketed(plain_signs(name[:200]), 1)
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


def in_role(place: int, name: str, role: str) -> Heading:
    """A column that a flag has named. Its last word may be a unit, as in "sensor_3_kPa"."""
    last_word = re.split(r"[\W_]", plain_signs(name))[-1]
    remark = meaning(name)[1] or (last_word if last_word != name and _fits(role, last_word) else "")
    return Heading(place, name, remark)


def unit_within(name: str, role: str) -> str:
    """As a logger writes it, in "BP_kPa_Avg"."""
    return next((word for word in name.split("_")[1:] if unit_key(word) in UNITS.get(role, ())), "")
