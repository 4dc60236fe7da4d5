"""A time that is written in a flag."""

from __future__ import annotations

import datetime as dt

import click

from pyspa_wasm._cli.spans import Span
from pyspa_wasm._files.sources.blocks import CellError
from pyspa_wasm._files.times.local import to_utc
from pyspa_wasm._files.times.reader import TimeReader
from pyspa_wasm._files.times.shapes import CellTimes
from pyspa_wasm._inputs.times.instants import MICROSECOND
from pyspa_wasm._runtime.abi import NO_TIME


def read_flag_time(flag: str, text: str, reader: TimeReader) -> CellTimes:
    cells = [
        dt.datetime.now(dt.timezone.utc).isoformat(timespec="seconds")
        if text == "now"
        else text.strip()
    ]
    try:
        if doubt := reader.doubt(cells):
            raise CellError(0, f"{doubt.cause}. Write it as 2025-06-21.")
        readings = reader.read(cells)
    except CellError as error:
        raise click.UsageError(f"{flag} {text!r:.60} {error}") from None
    if readings.wall_us[0] == NO_TIME:
        raise click.UsageError(f"{flag} is empty. Write it as 2025-06-21 16:00.")
    return readings


def flag_instant(
    flag: str, text: str, zone: dt.tzinfo | None, reader: TimeReader
) -> tuple[int, dt.tzinfo]:
    """Microseconds since 1970 UTC, and the zone in which to show it."""
    readings = read_flag_time(flag, text, reader)
    if readings.offset_us[0] != NO_TIME:
        own = dt.timezone(MICROSECOND * int(readings.offset_us[0]))
        return int(readings.wall_us[0] - readings.offset_us[0]), zone or own
    try:
        utc_us = int(to_utc(readings.wall_us, zone, are_dates=":" not in text)[0])
    except CellError as error:
        raise click.UsageError(f"{flag} {text!r:.60} {error}") from None
    assert zone is not None
    return utc_us, zone


def span_instants(
    span: Span, zone: dt.tzinfo | None, reader: TimeReader
) -> tuple[int, int, dt.tzinfo]:
    """Both ends, and the zone in which to show them."""
    zones: dict[str, dt.tzinfo] = {}

    def read(flag: str, text: str) -> int:
        utc_us, zones[flag] = flag_instant(flag, text, zone, reader)
        return utc_us

    first, last = span.ends(read)
    return first, last, zones["--start"]
