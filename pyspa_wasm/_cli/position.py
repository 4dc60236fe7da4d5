"""The command `position`."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from pyspa_wasm._calls.position import position as compute
from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.advice import advised
from pyspa_wasm._cli.file_flags import convert_units, file_flags, input_flag, take_hints
from pyspa_wasm._cli.input_file import InputFile, Request, lacks_time_or_place, opened, piece_count
from pyspa_wasm._cli.output import Destination, output_flags
from pyspa_wasm._cli.study_writer import write_study
from pyspa_wasm._cli.time_range import TimeFlags, TimeRange, read_step, time_flags
from pyspa_wasm._files.output.cells import Sheet
from pyspa_wasm._files.times.spacing import usual_step
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import POSITION_FIELDS
from pyspa_wasm._inputs.intervals.lengths import read_lengths


def _range_sheets(times: TimeRange, fields: list[str], options: dict[str, Any]) -> Iterator[Sheet]:
    for piece in times.pieces():
        sun = compute(piece.utc_us.view("M8[us]"), fields=fields, **options)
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
            sun = compute(times.view("M8[us]"), fields=fields, **inputs)
            file.sun_check.add(block, times, inputs | _stated_intervals(file, times))
            yield file.sheet(block.columns, dict(sun), lacks_time_or_place(times, inputs))


@click.command()
@flags.library_flags(*flags.PLACE)
@time_flags
@input_flag
@flags.fields_flag(f"Any of {', '.join(POSITION_FIELDS)}; or all. [default: zenith,azimuth]")
@output_flags("sun-study")
@flags.library_flags("pressure", "temperature", "slope", "azm_rotation", *flags.EARTH, "threads")
@file_flags
def position(
    source: str | None,
    fields: tuple[str, ...],
    form: str | None,
    output: Path | None,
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
    hints, when = take_hints(options, source), TimeFlags.take(options)
    options = flags.given(options)
    convert_units(options, hints)
    names = flags.chosen_fields(fields, POSITION_FIELDS, ("zenith", "azimuth"))
    destination = Destination(output, form)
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
        destination.write(times.pieces(), times.piece_count, partial(write_study, options=options))
    else:
        destination.write(_range_sheets(times, names, options), times.piece_count)
