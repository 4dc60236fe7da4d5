"""The command `sunlight`."""

from __future__ import annotations

import datetime as dt
from collections.abc import Generator, Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

import click
import numpy as np

from pyspa_wasm._calls.sunlight import sunlight as compute
from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.advice import advised
from pyspa_wasm._cli.file_flags import convert_units, file_flags, input_flag, take_hints
from pyspa_wasm._cli.input_file import InputFile, Request, lacks_time_or_place, opened, piece_count
from pyspa_wasm._cli.output import Destination, output_flags
from pyspa_wasm._cli.time_range import TimeFlags, read_step, time_flags
from pyspa_wasm._files.facts import Facts
from pyspa_wasm._files.output.cells import Cells, Instants, Sheet
from pyspa_wasm._files.stops import LacksFlag, Way
from pyspa_wasm._files.times.spacing import check_order, checked_interval
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import SUNLIGHT_FIELDS
from pyspa_wasm._inputs.intervals.durations import read_duration
from pyspa_wasm._inputs.intervals.lengths import read_lengths
from pyspa_wasm._inputs.options import LABELS
from pyspa_wasm._inputs.time_arrays.digits import DAY_US
from pyspa_wasm._runtime.abi import NO_TIME


def _interval(text: str) -> str:
    if read_duration(text) is None:
        raise ValueError(
            f"{text!r:.60} is not a length of time. Write it as 15min, 1h, PT15M or 1d."
        )
    read_lengths(text)
    return text


def demand_intervals(options: Mapping[str, Any], has_lengths: bool = False) -> None:
    lacking, ways = [], []
    if "interval" not in options and not has_lengths:
        lacking.append("how long each interval is, as in --interval 1h")
        ways.append(Way("--interval LENGTH", options={"interval": "1h"}))
    if options.get("label") not in LABELS:
        lacking.append(
            "where each time stands in its interval: --label start, --label center or --label end"
        )
        ways = ways or [Way(f"--label {label}", options={"label": label}) for label in LABELS]
    if lacking:
        raise LacksFlag(f"Say {', and '.join(lacking)}.", *ways)


def _results(
    utc_us: Array, zone: dt.tzinfo, fields: list[str], options: dict[str, Any]
) -> dict[str, Cells]:
    sun = compute(utc_us.view("M8[us]"), fields=fields, **options)
    return {
        n: Instants(v.view(np.int64), zone) if n == "sunlit_time" else v for n, v in sun.items()
    }


def _take_stated(file: InputFile) -> list[str]:
    """The file's own interval and label, unless flags override them."""
    said = []
    for name, same in (("interval", lambda text: read_lengths(text).whole()), ("label", str)):
        stated, given = getattr(file.table.timeline.stated, name), file.options.get(name)
        if stated and given and same(stated) != same(given):
            file.notes.append(f"The file gives the {name} {stated}; --{name} {given} overrides it.")
        if stated and not given:
            file.options[name] = stated
            said.append(f"{name} {stated} from the file")
    if file.table.timeline.has_lengths:
        given = file.options.get("interval")
        said.append(
            f"interval {given} from --interval, not from each row"
            if given
            else "interval from each row"
        )
    return said


def _file_sheets(fields: list[str], request: Request) -> Generator[Sheet, None, None]:
    options = request.options

    def are_days(facts: Facts) -> bool:
        found = read_duration(options.get("interval", facts.interval))
        is_start = options.get("label", facts.label) == "start"
        return is_start and found is not None and found[0] % DAY_US == 0

    with opened(request, takes_dates=are_days) as file:
        timeline = file.table.timeline
        file.report(*_take_stated(file))
        demand_intervals(file.options, timeline.has_lengths)
        is_stated, before_us = "interval" in file.options and "interval" not in options, NO_TIME
        for number, (block, times) in enumerate(file.timed_blocks()):
            if is_stated and number == 0:
                stated = file.options["interval"]
                file.options["interval"] = checked_interval(stated, times, file.notes.append)
            if is_stated and len(times):
                check_order(block, times, before_us, file.options["interval"], file.note_once)
                before_us = times[-1]
            inputs = file.inputs(block)
            if "interval" not in inputs:
                inputs["interval"] = timeline.lengths(block)
            results = _results(times, timeline.zones.fallback or dt.timezone.utc, fields, inputs)
            file.sun_check.add(block, times, inputs)
            yield file.sheet(block.columns, results, lacks_time_or_place(times, inputs))


@click.command()
@flags.library_flags(*flags.PLACE)
@flags.single(
    "--interval", type=flags.ReadBy(_interval), metavar="LENGTH", help="Such as 15min, 1h or 1d."
)
@flags.single(
    "--label",
    type=click.Choice(LABELS, case_sensitive=False),
    help="Where each time stands in its interval.",
)
@time_flags
@input_flag
@flags.fields_flag(
    f"Any of {', '.join(SUNLIGHT_FIELDS)}; or all. [default: zenith,azimuth,sunlit_fraction]"
)
@output_flags()
@flags.skyline_flags
@flags.library_flags(
    "horizon",
    "solar_constant",
    "pressure",
    "temperature",
    "slope",
    "azm_rotation",
    *flags.EARTH,
    "threads",
)
@file_flags
def sunlight(
    source: str | None,
    fields: tuple[str, ...],
    form: str | None,
    output: Path | None,
    **options: Any,
) -> None:
    """The sun over intervals: their sunlit share, where the sun then stands, and means.

    A weather file of a known format gives its own place, interval and label. The step of a range
    is the interval unless given.

    \b
    Examples:
      pyspa-wasm sunlight --input weather.epw -o out.csv
      pyspa-wasm sunlight --lat 46.6 --lon 7.9 --timezone Europe/Zurich --interval 1d \\
          --label start --start 2025-01-01 --end 2026-01-01 --skyline valley.csv
    """
    hints, when = take_hints(options, source), TimeFlags.take(options)
    flags.take_skyline(options)
    options = flags.given(options)
    convert_units(options, hints)
    names = flags.chosen_fields(fields, SUNLIGHT_FIELDS, ("zenith", "azimuth", "sunlit_fraction"))
    destination = Destination(output, form)
    if source is not None:
        options["time_us"] = when.for_file(hints)
        sheets = advised(partial(_file_sheets, names), source, hints, options)
        destination.write(sheets, piece_count(source))
        return
    flags.demand(options, "latitude", "longitude")
    demand_intervals(options)
    times = when.as_range(hints, read_step(options["interval"]))
    pieces: Iterator[Sheet] = (
        [("time", piece), *_results(piece.utc_us, piece.zone, names, options).items()]
        for piece in times.pieces()
    )
    destination.write(pieces, times.piece_count)
