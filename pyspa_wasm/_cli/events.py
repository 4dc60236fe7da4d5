"""The command `events`."""

from __future__ import annotations

import datetime as dt
from pathlib import Path
from typing import Any

import click
import numpy as np

from pyspa_wasm._calls.sun_events_array import sun_events_array
from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.output import Destination, output_flags
from pyspa_wasm._files.cells import Instants, Sheet
from pyspa_wasm._files.local_times import lenient_utc, offsets_us
from pyspa_wasm._files.time_cells import DAY_US, TimeReader
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import EVENT_FIELDS
from pyspa_wasm._runtime.abi import NO_TIME

_PIECE_DAYS = 2048
_TWILIGHTS = {
    f"{horizon}_{name}": (horizon, event)
    for horizon in ("civil", "nautical", "astronomical")
    for name, event in (("dawn", "sunrise"), ("dusk", "sunset"))
}


def _local_days(zone: dt.tzinfo, utc_us: Array) -> Array:
    days: Array = (utc_us + offsets_us(zone, utc_us)) // DAY_US
    return days


def _day(flag: str, text: str, zone: dt.tzinfo) -> int:
    wall_us, offset_us = flags.read_flag_time(
        flag, "now" if text == "today" else text, TimeReader()
    )
    if offset_us[0] == NO_TIME:
        return int(wall_us[0] // DAY_US)
    return int(_local_days(zone, wall_us - offset_us)[0])


def _sheet(days: Array, fields: list[str], options: dict[str, Any]) -> Sheet:
    zone = options["timezone"]
    # A zone that crossed the date line has left a date out. Asked for alone, it is refused.
    exists = _local_days(zone, lenient_utc(zone, days * DAY_US + DAY_US // 2)) == days
    dates = (days[exists] if exists.any() else days).view("M8[D]")
    sources = {name: _TWILIGHTS.get(name, (options.get("horizon"), name)) for name in fields}
    others = {name: value for name, value in options.items() if name != "horizon"}
    by_horizon = {
        horizon: sun_events_array(dates, horizon=horizon, **others)
        for horizon in {horizon for horizon, _ in sources.values()}
    }
    sheet: Sheet = [("date", dates)]
    for name, (horizon, event) in sources.items():
        values = by_horizon[horizon][event]
        is_time = values.dtype.kind == "M"
        sheet.append((name, Instants(values.view(np.int64), zone) if is_time else values))
    return sheet


@click.command()
@flags.library_flags(*flags.PLACE)
@click.option("--date", metavar="DATE", help="Such as 2025-12-21. [default: today]")
@click.option("--start", metavar="DATE", help="The first date of a range.")
@click.option("--end", metavar="DATE", help="Its end, which is not included.")
@click.option(
    "--twilight", is_flag=True, help="Add civil, nautical and astronomical dawn and dusk."
)
@flags.fields_flag(f"Any of {', '.join([*EVENT_FIELDS, *_TWILIGHTS])}; or all.")
@output_flags()
@flags.library_flags("horizon", *flags.EARTH, "threads")
def events(
    date: str | None,
    start: str | None,
    end: str | None,
    twilight: bool,
    fields: tuple[str, ...],
    form: str | None,
    output: Path | None,
    **options: Any,
) -> None:
    """Sunrise, transit, sunset and twilight, for a date or a range of dates.

    The column `kind` says polar day or polar night when the sun neither rises nor sets.

    \b
    Examples:
      pyspa-wasm events --lat 69.65 --lon 18.96 --timezone Europe/Oslo --date 2025-12-21 --twilight
      pyspa-wasm events --lat 69.65 --lon 18.96 --timezone Europe/Oslo \\
          --start 2025-01-01 --end 2026-01-01 -o year.csv
    """
    flags.demand(options, *flags.PLACE)
    zone = options["timezone"]
    names = flags.chosen_fields(fields, [*EVENT_FIELDS, *_TWILIGHTS], list(EVENT_FIELDS))
    names += [name for name in _TWILIGHTS if twilight and name not in names]
    if start is None and end is None:
        first = _day("--date", "today" if date is None else date, zone)
        last = first + 1
    elif start is None or end is None or date is not None:
        raise click.UsageError("Give either --date, or both --start and --end.")
    else:
        first, last = _day("--start", start, zone), _day("--end", end, zone)
    if last <= first:
        raise click.UsageError(
            f"--end ({end}) is not included, so it must be after --start ({start})."
        )
    starts = range(first, last, _PIECE_DAYS)
    pieces = (np.arange(day, min(day + _PIECE_DAYS, last), dtype=np.int64) for day in starts)
    sheets = (_sheet(days, names, flags.given(options)) for days in pieces)
    Destination(output, form).write(sheets, len(starts))
