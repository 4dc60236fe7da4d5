"""The command `position`."""

from __future__ import annotations

import datetime as dt
import os
import sys
from collections.abc import Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

import click

from pyspa_wasm._calls.position import position as compute
from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.input_file import file_flags, rows_with_results, take_hints
from pyspa_wasm._cli.output import Destination, output_flags
from pyspa_wasm._cli.time_range import Step, TimeRange, read_step
from pyspa_wasm._files.cells import Sheet
from pyspa_wasm._files.delimited import CellError
from pyspa_wasm._files.numbers import NumberReader
from pyspa_wasm._files.study_writer import write_study
from pyspa_wasm._files.text_stream import PIECE_BYTES
from pyspa_wasm._files.time_cells import SECOND_US, TimeReader
from pyspa_wasm._files.units import FLAG_UNITS, unit_key
from pyspa_wasm._files.user_table import Hints
from pyspa_wasm._inputs.fields import POSITION_FIELDS


def _convert_units(options: dict[str, Any], hints: Hints) -> None:
    for name in FLAG_UNITS.keys() & options.keys():
        reader = NumberReader(name, unit_key(hints.units.get(name, "")), ".")
        try:
            options[name] = float(reader.read([repr(options[name])])[0])
        except CellError as error:
            raise click.UsageError(f"--{name} {options[name]:g} {error}") from None


def _one_instant(time: str, hints: Hints) -> tuple[int, dt.tzinfo]:
    reader = TimeReader(hints.date_order, hints.time_format)
    return flags.flag_instant("--time", time, hints.zone, TimeReader() if time == "now" else reader)


def _time_range(
    time: str | None, start: str | None, end: str | None, step: Step | None, hints: Hints
) -> TimeRange:
    if start is None and end is None and step is None:
        instant, zone = _one_instant("now" if time is None else time, hints)
        return TimeRange(instant, instant + 1, Step(SECOND_US), zone)
    if start is None or end is None or time is not None:
        raise click.UsageError("Give either --time, or both --start and --end, with --step.")
    reader = TimeReader(hints.date_order, hints.time_format)
    first, zone = flags.flag_instant("--start", start, hints.zone, reader)
    last, _ = flags.flag_instant("--end", end, hints.zone, reader)
    if last <= first:
        raise click.UsageError(f"--end ({end}) must be after --start ({start}).")
    return TimeRange(first, last, step or read_step("1h"), zone)


def _range_sheets(times: TimeRange, fields: list[str], options: dict[str, Any]) -> Iterator[Sheet]:
    for piece in times.pieces():
        sun = compute(piece.utc_us.view("M8[us]"), fields=fields, **options)
        yield [("time", piece), *sun.items()]


def _file_sheets(path: str, *arguments: Any) -> Iterator[Sheet]:
    """Closes the input before the output replaces it, as Windows demands."""
    with nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb") as source:
        yield from rows_with_results(source, *arguments)


@click.command()
@flags.library_flags(*flags.PLACE)
@click.option("--time", metavar="TIME", help="Such as 2025-06-21T12:00-04:00. [default: now]")
@click.option("--start", metavar="TIME", help="The first time of a range.")
@click.option("--end", metavar="TIME", help="Its end, which is not included.")
@click.option(
    "--step", type=flags.ReadBy(read_step), metavar="STEP", help="30s, 10min, 1h, 1d. [default: 1h]"
)
@click.option(
    "-i",
    "--input",
    "source",
    type=click.Path(exists=True, dir_okay=False, allow_dash=True),
    help="A CSV file whose rows get the results, or - for standard input.",
)
@flags.fields_flag(f"Any of {', '.join(POSITION_FIELDS)}; or all. [default: zenith,azimuth]")
@output_flags("sun-study")
@flags.library_flags("pressure", "temperature", "slope", "azm_rotation", *flags.EARTH, "threads")
@file_flags
def position(
    time: str | None,
    start: str | None,
    end: str | None,
    step: Step | None,
    source: str | None,
    fields: tuple[str, ...],
    form: str | None,
    output: Path | None,
    **options: Any,
) -> None:
    """Where the sun is: at one time, over a range, or for each row of a file.

    Angles are degrees. Zenith is from overhead, and azimuth is eastward from north.

    \b
    Examples:
      pyspa-wasm position --lat 39.74 --lon -105.18 --time 2003-10-17T12:30:30-07:00
      pyspa-wasm position --lat 39.74 --lon -105.18 --timezone America/Denver \\
          --start 2025-01-01 --end 2026-01-01 --step 10min -o year.csv
      pyspa-wasm position --input logger.csv -o out.csv
    """
    hints = take_hints(options, options.pop("timezone"))
    options = flags.given(options)
    _convert_units(options, hints)
    names = flags.chosen_fields(fields, POSITION_FIELDS, ("zenith", "azimuth"))
    destination = Destination(output, form)
    if destination.form == "sun-study" and (source or fields):
        raise click.UsageError(
            "The sun-study layout has one place and fixed fields. Leave out --input and --fields."
        )
    if source is not None:
        if start or end or step:
            raise click.UsageError("Give either --input, or --start and --end.")
        time_us = None if time is None else _one_instant(time, hints)[0]
        count = os.path.getsize(source) // PIECE_BYTES + 1 if os.path.isfile(source) else None
        destination.write(_file_sheets(source, hints, names, time_us, options), count)
        return
    flags.demand(options, "latitude", "longitude")
    times = _time_range(time, start, end, step, hints)
    if destination.form == "sun-study":
        destination.write(times.pieces(), times.piece_count, partial(write_study, options=options))
    else:
        destination.write(_range_sheets(times, names, options), times.piece_count)
