"""Writes times at one place in the Sun Study layout."""

from __future__ import annotations

import json
import math
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any, BinaryIO

from pyspa_wasm._calls.spa import SPA_ZA_RTS, spa
from pyspa_wasm._files.output.cells import Instants
from pyspa_wasm._files.output.writers import write_json_list
from pyspa_wasm._files.sun_study import OPTION_DEFAULTS, RESULT_KEYS, TIME_KEYS
from pyspa_wasm._inputs.time_arrays.offsets import offsets_us
from pyspa_wasm._inputs.times.calendars import gregorian_fields, in_algorithm_calendar
from pyspa_wasm._runtime.abi import PROLEPTIC_GREGORIAN
from pyspa_wasm.values import CalendarTime


def _rows(piece: Instants, offset_us: int, options: dict[str, Any]) -> Iterator[str]:
    for utc_us in piece.utc_us.tolist():
        clock = (*gregorian_fields((utc_us + offset_us) * 1000), 0, PROLEPTIC_GREGORIAN)
        *whole, second, _ = in_algorithm_calendar(clock)
        time: list[Any] = [*map(int, whole), second if second % 1 else int(second)]
        sun = spa(CalendarTime(*time), pressure=0, function=SPA_ZA_RTS, **options)  # unrefracted
        results = (90 - sun.zenith, sun.azimuth, sun.sunrise, sun.sunset)
        values = [*time, *(None if math.isnan(result) else result for result in results)]
        yield json.dumps(dict(zip(TIME_KEYS + RESULT_KEYS, values, strict=True)), sort_keys=True)


def write_study(pieces: Iterable[Instants], out: BinaryIO, options: dict[str, Any]) -> None:
    """The layout has one UTC offset: every row is shown in that of the first."""
    pieces = iter(pieces)
    first = next(pieces)
    offset_us = int(offsets_us(first.zone, first.utc_us[:1])[0])
    latitude, longitude, hours = options["latitude"], options["longitude"], offset_us / 3600e6
    place = {"latitude": latitude, "longitude": longitude - 360 if longitude > 180 else longitude}
    changed = {k: v for k, v in options.items() if v != OPTION_DEFAULTS.get(k, v)}
    head = place | {
        "name": f"{latitude}_{longitude}",
        "utcOffset": hours if hours % 1 else int(hours),
    }
    opening = json.dumps(head | ({"options": changed} if changed else {}))[:-1] + ', "values": ['
    inputs = place | OPTION_DEFAULTS | changed | {"timezone": hours}
    write_json_list((_rows(p, offset_us, inputs) for p in chain([first], pieces)), out, opening)
    out.write(b"}\n")
