"""The command `position`."""

from __future__ import annotations

import datetime as dt
from collections.abc import Generator, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from pyspa_wasm._calls.events_around import events_around
from pyspa_wasm._calls.position import position as compute
from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.advice import advised
from pyspa_wasm._cli.file_flags import convert_units, file_flags, input_flag, take_hints
from pyspa_wasm._cli.input_file import InputFile, Request, lacks_time_or_place, opened, piece_count
from pyspa_wasm._cli.output import Destination, keep_types_flag, output_flags
from pyspa_wasm._cli.study_writer import write_study
from pyspa_wasm._cli.surface_flags import check_surface, surface_flags
from pyspa_wasm._cli.time_range import TimeFlags, TimeRange, read_step, time_flags
from pyspa_wasm._files.output.cells import Cells, Instants, Sheet
from pyspa_wasm._files.times.spacing import usual_step
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import AROUND_FIELDS, POSITION_FIELDS
from pyspa_wasm._inputs.intervals.lengths import read_lengths
from pyspa_wasm._inputs.numeric.facing import with_rotation

_OF_EVENTS = ("latitude", "longitude", "horizon", *flags.EARTH, "threads")


def _results(
    utc_us: Array, zone: dt.tzinfo, fields: list[str], options: dict[str, Any]
) -> dict[str, Cells]:
    times, found = utc_us.view("M8[us]"), dict[str, Cells]()
    if angles := [name for name in fields if name in POSITION_FIELDS]:
        found |= compute(
            times, fields=angles, **{n: v for n, v in options.items() if n != "horizon"}
        )
    if events := [name for name in fields if name in AROUND_FIELDS]:
        earth = {name: options[name] for name in _OF_EVENTS if name in options}
        around = events_around(times, fields=events, **earth)
        found |= {name: Instants(values.view(np.int64), zone) for name, values in around.items()}
    return {name: found[name] for name in fields}


def _range_sheets(times: TimeRange, fields: list[str], options: dict[str, Any]) -> Iterator[Sheet]:
    for piece in times.pieces():
        sun = _results(piece.utc_us, piece.zone, fields, options)
        yield [("time", piece), *sun.items()]


def _stated_intervals(file: InputFile, times: Array) -> dict[str, str]:
    """The format's interval and label, where the rows agree with them."""
    stated = file.table.timeline.stated
    if not file.sun_check.is_open or not all(stated):
        return {}
    agrees = usual_step(times)[0] in (0, read_lengths(stated.interval).whole())
    return stated._asdict() if agrees else {}


def _file_sheets(fields: list[str], request: Request) -> Generator[Sheet, None, None]:
    with opened(request, takes_dates=lambda _: False) as file:
        file.report()
        if label := file.table.timeline.stated.label:
            file.notes.append(
                f"The rows are intervals, and each position is at the {label} of one. The command "
                "sunlight is probably what you want."
            )
        for block, times in file.timed_blocks():
            inputs = file.inputs(block)
            sun = _results(
                times, file.table.timeline.zones.fallback or dt.timezone.utc, fields, inputs
            )
            file.sun_check.add(block, times, inputs | _stated_intervals(file, times))
            yield file.sheet(block, sun, lacks_time_or_place(times, inputs))


@click.command()
@flags.library_flags(*flags.PLACE)
@time_flags
@input_flag
@flags.fields_flag(
    f"Any of {', '.join(POSITION_FIELDS)}; or all of those. Also {', '.join(AROUND_FIELDS)}. "
    "[default: zenith,azimuth]"
)
@flags.library_flags("horizon")
@output_flags("sun-study")
@flags.library_flags("pressure", "temperature", *flags.EARTH, "threads")
@surface_flags
@keep_types_flag
@file_flags
def position(
    source: str | None,
    fields: tuple[str, ...],
    form: str | None,
    output: Path | None,
    keep_types: bool,
    **options: Any,
) -> None:
    """Where the sun is: at one time, over a range, or for each row of a file.

    Angles are degrees. Zenith is from overhead, and azimuth is eastward from north. The step of
    a range is 1h unless given.

    \b
    Examples:
      pyspa-wasm position --lat 39.74 --lon -105.18 --time 2003-10-17T12:30:30-07:00
      pyspa-wasm position --lat 39.74 --lon -105.18 --timezone America/Denver \\
          --start 2025-01-01 --end 2026-01-01 --step 10min -o year.csv
      pyspa-wasm position --input logger.csv -o out.csv
    """
    hints, when = take_hints(options, source), flags.take(TimeFlags, options)
    options = flags.given(options)
    convert_units(options, hints)
    names = flags.chosen_fields(fields, POSITION_FIELDS, ("zenith", "azimuth"), AROUND_FIELDS)
    if "horizon" in options and AROUND_FIELDS.keys().isdisjoint(names):
        raise click.UsageError(f"--horizon is for the fields {', '.join(AROUND_FIELDS)}.")
    destination = Destination(output, form)
    hints = destination.for_carried_columns(hints, keep_types)
    check_surface(options, names, source)
    if destination.form == "sun-study" and (source or fields):
        raise click.UsageError(
            "The sun-study layout has one place and fixed fields. Leave out --input and --fields."
        )
    if source is not None:
        options["time_us"] = when.for_file(hints)
        sheets = advised(partial(_file_sheets, names), source, hints, options)
        destination.write(sheets, piece_count(source))
        return
    flags.demand(options, "latitude", "longitude")
    times = when.as_range(hints, read_step("1h"))
    if destination.form == "sun-study":
        options = with_rotation(options)
        destination.write(times.pieces(), times.piece_count, partial(write_study, options=options))
    else:
        destination.write(_range_sheets(times, names, options), times.piece_count)
