"""The rows of the command `events`: for one place, or for each place of a file."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import click
import numpy as np

from pyspa_wasm._calls.sun_events_array import sun_events_array
from pyspa_wasm._cli.input_file import InputFile, opened
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.output.cells import Cells, Instants, Sheet
from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.times.reader import CellTimes
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.time_arrays.digits import DAY_US
from pyspa_wasm._inputs.time_arrays.offsets import lenient_utc, offsets_us
from pyspa_wasm._runtime.abi import NO_TIME

Dates = Callable[[dt.tzinfo], range]  # those of the flags, since today depends on the zone

_PIECE_ROWS = 16384
TWILIGHTS = {
    f"{horizon}_{name}": (horizon, event)
    for horizon in ("civil", "nautical", "astronomical")
    for name, event in (("dawn", "sunrise"), ("dusk", "sunset"))
}


def local_days(zone: dt.tzinfo, utc_us: Array) -> Array:
    days: Array = (utc_us + offsets_us(zone, utc_us)) // DAY_US
    return days


def _events(days: Array, fields: list[str], options: dict[str, Any]) -> dict[str, Array]:
    sources = {name: TWILIGHTS.get(name, (options.get("horizon"), name)) for name in fields}
    others = {name: value for name, value in options.items() if name != "horizon"}
    by_horizon = {}
    for horizon in {horizon for horizon, _ in sources.values()}:
        asked = [event for own_horizon, event in sources.values() if own_horizon == horizon]
        by_horizon[horizon] = sun_events_array(
            days.view("M8[D]"), fields=asked, horizon=horizon, **others
        )
    return {name: by_horizon[horizon][event] for name, (horizon, event) in sources.items()}


def _exist(days: Array, zone: dt.tzinfo) -> Array:
    """A zone that crossed the date line has left a date out."""
    return np.asarray(local_days(zone, lenient_utc(zone, days * DAY_US + DAY_US // 2)) == days)


def one_place_sheet(days: Array, fields: list[str], options: dict[str, Any]) -> Sheet:
    zone = options["timezone"]
    exists = _exist(days, zone)
    days = days[exists] if exists.any() else days  # asked for alone, it is refused
    sheet: Sheet = [("date", days.view("M8[D]"))]
    for name, values in _events(days, fields, options).items():
        sheet.append(
            (name, Instants(values.view(np.int64), zone) if values.dtype.kind == "M" else values)
        )
    return sheet


def _days_of_cells(dates: CellTimes, own: Array, zone: dt.tzinfo) -> Array:
    """A time with an offset is moved to the zone first."""
    wall_us, offset_us = (part[own] for part in dates)
    is_wall = offset_us == NO_TIME
    moved = local_days(zone, np.where(is_wall, 0, wall_us - offset_us))
    return np.where(wall_us == NO_TIME, NO_TIME, np.where(is_wall, wall_us // DAY_US, moved))


def _rows_sheet(
    file: InputFile, block: Block, dates: Dates | CellTimes, fields: list[str]
) -> Sheet:
    """Each place with its own date, or with each date of the flags."""
    zones, rows = file.table.timeline.zones, len(block.lines)
    groups = list(zones.groups(block, np.ones(rows, bool)))
    shown = dt.timezone.utc if zones.column else zones.fallback
    if shown is None:
        raise click.UsageError(
            "Give the zone of the dates with --timezone, or in a column named timezone."
        )
    inputs = file.inputs(block)
    places = _of_rows(inputs, ...)
    days_each = 1 if isinstance(dates, CellTimes) else len(dates(dt.timezone.utc))
    days = np.full((rows, days_each), NO_TIME)
    # Every row starts with the results of a missing date, and keeps them if it has no zone.
    results = {n: np.array(v) for n, v in _events(days, fields, places | {"timezone": 0}).items()}
    offsets = {n: np.zeros(days.shape, np.int64) for n, v in results.items() if v.dtype.kind == "M"}
    for zone, own in groups:
        if zone is None:
            continue
        if isinstance(dates, CellTimes):
            days[own] = asked = _days_of_cells(dates, own, zone)[:, None]
        else:
            days[own] = span = np.array(dates(zone), np.int64)
            asked = np.broadcast_to(np.where(_exist(span, zone), span, NO_TIME), days[own].shape)
        found = _events(asked, fields, _of_rows(inputs, own) | {"timezone": zone})
        for name, values in found.items():
            results[name][own] = values
        for name in offsets:
            utc_us = found[name].view(np.int64)
            offsets[name][own] = offsets_us(zone, utc_us.ravel()).reshape(utc_us.shape)

    sheet: dict[str, Cells] = (
        {} if isinstance(dates, CellTimes) else {"date": days.ravel().view("M8[D]")}
    )
    sheet |= {name: values.ravel() for name, values in results.items()}
    for name in offsets:
        utc_us = results[name].view(np.int64).ravel()
        sheet[name] = Instants(utc_us, shown, offsets_us=offsets[name].ravel())
    cells = [[cell for cell in column for _ in range(days_each)] for column in block.columns]
    is_empty = (days == NO_TIME) | np.isnan(places["latitude"] + places["longitude"])
    return file.sheet(cells, sheet, is_empty)


def _of_rows(inputs: dict[str, Any], rows: Any) -> dict[str, Any]:
    return {n: v[rows][:, None] if isinstance(v, np.ndarray) else v for n, v in inputs.items()}


def file_sheets(
    path: str,
    hints: Hints,
    dates: Dates,
    has_flag: bool,
    fields: list[str],
    options: dict[str, Any],
) -> Iterator[Sheet]:
    hints = replace(hints, columns={**hints.columns, "pressure": "", "temperature": ""})
    with opened(path, hints, options, takes_dates=lambda _: True) as file:
        timeline = file.table.timeline
        file.report("date", has_flag or not timeline.label)
        step = max(_PIECE_ROWS // len(dates(dt.timezone.utc)), 1)
        for block, readings in timeline.readings(file.table.blocks):
            if readings is not None:
                yield _rows_sheet(file, block, readings, fields)
                continue
            for row in range(0, max(len(block.lines), 1), step):
                some = block.taken(range(len(block.lines))[row : row + step])
                yield _rows_sheet(file, some, dates, fields)
