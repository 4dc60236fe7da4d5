"""A weather file, as the arguments of a cumulative sky."""

from __future__ import annotations

import datetime as dt
from collections.abc import Generator
from functools import partial
from typing import Any, NamedTuple

import click
import numpy as np

from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.advice import advised
from pyspa_wasm._cli.input_file import InputFile, Request, opened
from pyspa_wasm._cli.intervals import are_days, interval_blocks
from pyspa_wasm._extras import require
from pyspa_wasm._files.columns.irradiance import LIGHT_UNITS, LightColumn, find_light
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._inputs.intervals.lengths import read_lengths
from pyspa_wasm._inputs.times.zones import solar_seconds

light_flags = flags.stacked(
    click.option("--dni-column", metavar="NAME", help="That of direct normal irradiance."),
    click.option("--dhi-column", metavar="NAME", help="That of diffuse horizontal irradiance."),
    click.option(
        "--irradiance-unit",
        type=click.Choice(list(LIGHT_UNITS)),
        help="[default: as the header says, or W/m2]",
    ),
)


class LightFlags(NamedTuple):
    dni_column: str | None
    dhi_column: str | None
    irradiance_unit: str | None

    def columns(self, file: InputFile, hints: Hints) -> dict[str, LightColumn]:
        table, found = file.table, {}
        codes = table.facts.missing.split()
        for name, flagged in (("dni", self.dni_column), ("dhi", self.dhi_column)):
            if heading := find_light(name, table.others, flagged):
                column = LightColumn(heading, self.irradiance_unit, table.format_name, codes, hints)
                file.notes.append(f"Using {name} from column {heading.name!r}, in {column.unit}.")
                found[name] = column
        return found


def solar_zone(longitude: float) -> dt.tzinfo:
    """Mean solar time, to the minute."""
    return dt.timezone(dt.timedelta(minutes=round(solar_seconds(longitude) / 60)))


def _parts(light: LightFlags, request: Request) -> Generator[dict[str, Any], None, None]:
    with opened(request, takes_dates=partial(are_days, request.options)) as file:
        columns = light.columns(file, request.hints)
        for block, utc_us, inputs in interval_blocks(file):
            lengths = read_lengths(inputs["interval"]).whole() * np.timedelta64(1, "us")
            hours = lengths / np.timedelta64(1, "h")
            rows = {name: column.read(block, hours) for name, column in columns.items()}
            rows |= {"times": utc_us.view("M8[us]"), "interval": lengths}
            rows |= {name: inputs[name] for name in ("latitude", "longitude")}
            file.sun_check.add(block, utc_us, inputs)
            file.give_notes()
            whole = {name: np.broadcast_to(values, len(utc_us)) for name, values in rows.items()}
            yield whole | {"label": inputs["label"], "zone": file.table.timeline.zones.fallback}


def read_weather(
    path: str, light: LightFlags, hints: Hints, options: dict[str, Any]
) -> dict[str, Any]:
    parts = list(advised(partial(_parts, light), path, hints, options))
    label, zone = parts[0].pop("label"), parts[0].pop("zone")
    weather: dict[str, Any] = {n: np.concatenate([part[n] for part in parts]) for n in parts[0]}
    for name in ("latitude", "longitude"):
        places = np.unique(weather[name][~np.isnan(weather[name])])
        if len(places) != 1:
            raise ValueError(
                f"The weather has {len(places):,} values of {name}, and a map takes one site's. "
                "Keep the rows of one site."
            )
        weather[name] = float(places[0])
    zone = zone or solar_zone(weather["longitude"])  # it tells the months apart
    times = require("pandas", "terrain").DatetimeIndex(weather["times"], tz="UTC").tz_convert(zone)
    return weather | {"times": times, "label": label}
