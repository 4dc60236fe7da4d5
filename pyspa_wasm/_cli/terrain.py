"""The commands `terrain skyline` and `terrain map`."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import click
import numpy as np

from pyspa_wasm._cli import options as flags
from pyspa_wasm._cli.errors import note
from pyspa_wasm._cli.file_flags import file_flags, take_hints
from pyspa_wasm._cli.flag_times import read_flag_time
from pyspa_wasm._cli.intervals import interval_flags
from pyspa_wasm._cli.map_files import MAP_FIELDS, writer_for
from pyspa_wasm._cli.output import Destination
from pyspa_wasm._cli.spans import Span
from pyspa_wasm._cli.weather_file import LightFlags, light_flags, read_weather, solar_zone
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.output.replacing import replacing
from pyspa_wasm._files.times.reader import TimeReader
from pyspa_wasm._inputs.time_arrays.digits import DAY_US
from pyspa_wasm._terrain.windows import Window
from pyspa_wasm.cumulative_sky import CumulativeSky
from pyspa_wasm.terrain import Terrain

_FAR_DEGREES = 2  # of longitude: the sun is then 8 minutes off the weather's clock

_model_flags = flags.stacked(
    click.argument("model", type=click.Path(exists=True)),
    click.option("--reach", type=float, metavar="METRES", help="[default: the whole model]"),
    click.option("--height", default=0.0, metavar="METRES", help="Of the eye above the ground."),
)
_OUTPUT = click.Path(dir_okay=False, readable=False, path_type=Path)


@click.group()
def terrain() -> None:
    """The sun on an elevation model, such as a GeoTIFF. Needs the terrain extra.

    \b
    Examples:
      pyspa-wasm terrain map davos.tif --date 2025-12-21 -o winter.png
      pyspa-wasm terrain skyline davos.tif --lat 46.80 --lon 9.83 -o site.csv
    """


@terrain.command()
@_model_flags
@flags.library_flags("latitude", "longitude")
@click.option("-o", "--output", type=_OUTPUT, help="A CSV file. [default: standard output]")
def skyline(
    model: str, output: Path | None, reach: float | None, height: float, **place: Any
) -> None:
    """One site's horizon in 360 directions, as a file for --skyline.

    \b
    Example:
      pyspa-wasm terrain skyline davos.tif --lat 46.80 --lon 9.83 --height 2 -o site.csv
    """
    flags.demand(place, "latitude", "longitude")
    found = Terrain(model, reach=reach, height=height).skyline(**place)
    columns = {
        "azimuth (degrees from north)": found.azimuths,
        "altitude (degrees)": found.altitudes,
    }
    sheet = [(name, np.round(values, 4)) for name, values in columns.items()]
    Destination(output, "csv").write([sheet], 1)


def _days(span: Span, hints: Hints) -> Any:
    def read(flag: str, text: str) -> int:
        reader = TimeReader(hints.date_order, hints.time_format, hints.year)
        day, rest_us = divmod(int(read_flag_time(flag, text, reader).wall_us[0]), DAY_US)
        if rest_us:
            raise click.UsageError(f"{flag} {text!r:.60} is not a date. Write it as 2025-12-21.")
        return day

    if span.is_range:
        return np.arange(*span.ends(read)).astype("M8[D]")
    if span.single is None:
        raise click.UsageError("Give --date, or --start and --end, or a weather file as --input.")
    return np.array([read("--date", span.single)], "M8[D]")


def _centre(land: Terrain) -> tuple[float, float]:
    window = land._land.window
    row, column = window.top + window.shape[0] // 2, window.left + window.shape[1] // 2
    places = land._land.map.places(Window(row, column, row + 1, column + 1))
    return places.latitude.item(), places.longitude.item()


def _doubt_distance(weather: dict[str, Any], latitude: float, longitude: float) -> None:
    east = (weather["longitude"] - longitude + 180) % 360 - 180
    if max(abs(east), abs(weather["latitude"] - latitude)) > _FAR_DEGREES:
        note(
            f"The weather is for {weather['latitude']:g}, {weather['longitude']:g}, far from the "
            f"model's centre at {latitude:.2f}, {longitude:.2f}. Its light may fall at other hours."
        )


def _maps(land: Terrain, about_sky: dict[str, Any], fields: list[str], surface: Any) -> Any:
    """The sky view is the diffuse light over that on open ground, so horizons are found once."""
    has_diffuse = bool(np.nansum(about_sky.get("dhi", 0)))
    about_sky["dhi"] = about_sky["dhi"] if has_diffuse else 1.0
    sky = CumulativeSky(**about_sky)
    needed = list(dict.fromkeys("diffuse" if name == "sky_view" else name for name in fields))
    rows, columns = land._axes.shape
    hidden = not sys.stderr.isatty()
    with click.progressbar(length=rows * columns, file=sys.stderr, hidden=hidden) as bar:
        land._on_tile = bar.update
        maps = land.irradiation(sky, **surface, fields=needed)
    if "sky_view" in fields:
        total = maps.diffuse.sum(about_sky["by"], skipna=False) if about_sky["by"] else maps.diffuse
        maps["sky_view"] = total / sky.irradiation(fields="diffuse").diffuse.sum()
    if "diffuse" in fields and not has_diffuse:
        maps["diffuse"] = 0 * maps.diffuse
    return maps[fields]


@terrain.command("map")
@_model_flags
@click.option("-o", "--output", required=True, type=_OUTPUT, help="A .tif, .nc or .png file.")
@flags.single("--date", metavar="DATE", help="One day, such as 2025-12-21.")
@flags.single("--start", metavar="DATE", help="The first day of several.")
@flags.single("--end", metavar="DATE", help="The day after their last.")
@click.option(
    "-i",
    "--input",
    "source",
    type=click.Path(exists=True, dir_okay=False, allow_dash=True),
    help="A weather file with DNI, and perhaps DHI. [default: the light above the atmosphere]",
)
@click.option("--by", type=click.Choice(["month", "year"]), help="A map for each.")
@flags.fields_flag(f"Any of {', '.join(MAP_FIELDS)}. [default: all that can be found]")
@click.option("--directions", default=72, show_default=True, help="Of each cell's horizon.")
@click.option(
    "--within",
    type=float,
    nargs=4,
    metavar="LEFT BOTTOM RIGHT TOP",
    help="In the model's coordinates. The cells outside only cast shadows.",
)
@click.option("--slope", type=float, metavar="DEGREES", help="[default: the ground's]")
@click.option("--surface-azimuth", type=float, metavar="DEGREES", help="Likewise, from north.")
@flags.library_flags("threads", *flags.PLACE)
@interval_flags
@light_flags
@file_flags
def light_map(
    model: str, output: Path, source: str | None, by: Any, fields: tuple[str, ...], **options: Any
) -> None:
    """Each cell's hours of sun, sky view, and direct and diffuse light in Wh/m2.

    Days run by the sun's clock, unless --timezone is given. --lat, --lon and the flags after them
    describe the weather file.

    \b
    Examples:
      pyspa-wasm terrain map davos.tif --date 2025-12-21 -o winter.png
      pyspa-wasm terrain map davos.tif --input weather.epw --by month -o months.tif
    """
    write, hints = writer_for(output), take_hints(options, source)
    light = flags.take(LightFlags, options)
    span = Span("--date", *map(options.pop, ("date", "start", "end")))
    surface = {name: options.pop(name) for name in ("slope", "surface_azimuth")}
    shape = {n: options.pop(n) for n in ("directions", "reach", "height", "within", "threads")}
    options = flags.given(options)
    if source is None and (options or any(light)):
        name = next(iter(options | flags.given(light._asdict()))).replace("_", "-")
        raise click.UsageError(f"--{name} describes a weather file. Give one as --input.")
    if source is not None and (span.single or span.is_range):
        raise click.UsageError("Give either --input, or dates. A map sums all of the file's rows.")
    land = Terrain(model, **shape)
    latitude, longitude = _centre(land)
    if source is None:
        days = _days(span, hints)
        about_sky = {"times": days, "latitude": latitude, "longitude": longitude}
        zone = hints.zone or solar_zone(longitude)
        about_sky |= {"interval": "1d", "label": "start", "timezone": zone}
        period = " to ".join(dict.fromkeys(days[[0, -1]].astype(str)))
    else:
        about_sky, period = read_weather(source, light, hints, options), Path(source).name
        _doubt_distance(about_sky, latitude, longitude)
    offered = [name for name in MAP_FIELDS if name != "diffuse" or "dhi" in about_sky]
    names = flags.chosen_fields(fields, offered, offered)
    with replacing(output) as file:  # first, so that a path that cannot be written costs no wait
        maps = _maps(land, about_sky | {"by": by}, names, surface)
        for name in names:
            maps[name].attrs = dict(zip(("long_name", "units"), MAP_FIELDS[name], strict=True))
        if source is None and "direct" in names:
            maps.direct.attrs["long_name"] += " with no atmosphere"
        write(maps.astype("f4").assign_attrs(title=f"{Path(model).name}, {period}"), file)
