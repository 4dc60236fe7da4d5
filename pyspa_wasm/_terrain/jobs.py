"""The jobs of Terrain's calls: their inputs, fitted to its cells, and their work on one tile."""

from __future__ import annotations

import inspect
from collections.abc import Mapping
from functools import partial
from typing import Any

from pyspa_wasm._array_call import Inputs
from pyspa_wasm._calls import interval_means
from pyspa_wasm._calls.skyline_option import any_skyline, points_block
from pyspa_wasm._calls.sunlight import sunlight
from pyspa_wasm._containers.intervals import at_once, unwrap_intervals
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import SKY_VIEW_FIELDS, SUNLIGHT_FIELDS, Field, read_fields
from pyspa_wasm._inputs.intervals.periods import read_periods
from pyspa_wasm._inputs.numeric.facing import SOUTH, check_one_facing
from pyspa_wasm._inputs.numeric.unit_warnings import doubt_air
from pyspa_wasm._inputs.unwrapped import Unwrapped, as_unwrapped
from pyspa_wasm._run.exports import SUNLIGHT
from pyspa_wasm._skies import sums
from pyspa_wasm._skies.labels import period_labels
from pyspa_wasm._skies.sums import Sky
from pyspa_wasm._skylines import sky_view
from pyspa_wasm._skylines.grids import Directions
from pyspa_wasm._skylines.surfaces import Surround, surround_of
from pyspa_wasm._terrain.horizons import Rays
from pyspa_wasm._terrain.labels import Axes, time_labels
from pyspa_wasm._terrain.tiles import Job

_SUNLIGHT = inspect.signature(sunlight)


def directions_of(rays: Rays) -> Directions:
    return Directions(tuple(rays.azimuths.tolist()), tuple(range(rays.directions)))


def _fitted(axes: Axes, inputs: Inputs) -> Inputs:
    return {name: axes.fitted(name, value) for name, value in inputs.items()}


def _lacking(given: Inputs, skyline: object, *names: str) -> frozenset[str]:
    """Those of the maps that the caller has not replaced."""
    own = [name for name in names if given.get(name) is None]
    return frozenset([*own, "eye", *(["altitudes"] if skyline is None else [])])


def missing_off_the_ground(name: str, inputs: Inputs) -> Inputs:
    """Makes one input NaN in the cells with no height, so that no caller's map fills them."""
    others = dict(inputs)
    blank, held = 0 * others.pop("eye"), as_unwrapped(others.get(name, 0.0))
    return others | {name: held._replace(values=held.values + blank)}


def _sunlight_of_tile(
    call_skyline: interval_means.CallSkyline,
    fields: Mapping[str, Field],
    threads: int | None,
    inputs: Inputs,
) -> dict[str, Array]:
    inputs = missing_off_the_ground("elevation", {"elevation": inputs["eye"]} | inputs)
    return interval_means.compute(call_skyline, fields, threads, inputs)


def sunlight_job(axes: Axes, rays: Rays, times: Any, options: Inputs) -> tuple[Job, Axes]:
    """`options` are those of `sunlight`. Also gives the axes with those of the times."""
    maps = {
        name: options.pop(name, None) for name in ("latitude", "longitude", "elevation", "slope")
    }
    bound = _SUNLIGHT.bind(times, 0, 0, **options)
    bound.apply_defaults()
    stated = bound.arguments | maps
    check_one_facing(stated["azm_rotation"], stated["surface_azimuth"])
    of_time = (stated[name] for name in ("times", "timezone", "interval", "label", "bounds"))
    about_time = at_once(unwrap_intervals(*of_time))
    periods = read_periods(about_time)
    before = periods["times"].shape
    labels = None if axes.cells is None else time_labels(about_time["times"], periods["times"])
    axes = Axes((*before, *axes.shape), axes.cells, labels)

    names = [n for n in (*SUNLIGHT.numbers, "surface_azimuth") if n not in ("interval", "label")]
    given = _fitted(axes, {n: stated[n] for n in names if stated[n] is not None or n == "horizon"})
    doubt_air(given["pressure"], given["temperature"], given.get("elevation", 0.0))
    skyline = any_skyline(stated["skyline"])
    if skyline is None:
        block = points_block(rays.azimuths.tolist(), (), stated["horizon"])
        call_skyline = interval_means.CallSkyline(block, 0, directions_of(rays))
    else:
        call_skyline, of_cells = interval_means.skyline_of_call(skyline, stated["horizon"])
        given |= _fitted(axes, of_cells)
    facing = ["surface_azimuth"] if stated["azm_rotation"] is SOUTH else []
    needs = _lacking(given, skyline, "latitude", "longitude", "slope", *facing)
    given |= {n: Unwrapped(v[..., None, None], clock="utc") for n, v in periods.items()} | {
        "timezone": None
    }
    fields = read_fields(stated["fields"], SUNLIGHT_FIELDS, stated["dtype"])
    return Job(partial(_sunlight_of_tile, call_skyline, fields), fields, needs, given, before), axes


def surfaces_of(
    axes: Axes, rays: Rays, skyline: object, maps: Inputs
) -> tuple[Surround, frozenset[str], Inputs]:
    """What hides the sky, what the land must give, and what the caller has given."""
    surround, of_cells = surround_of(any_skyline(skyline))
    if skyline is None:
        directions = directions_of(rays)
        surround = Surround(directions.azimuths, (), directions)
    given = _fitted(
        axes, of_cells | {name: value for name, value in maps.items() if value is not None}
    )
    return surround, _lacking(given, skyline, *maps), given


def _sky_view_of_tile(surround: Surround, threads: int | None, inputs: Inputs) -> dict[str, Array]:
    return sky_view.compute(
        surround, SKY_VIEW_FIELDS, threads, missing_off_the_ground("grid_north", inputs)
    )


def sky_view_job(axes: Axes, rays: Rays, skyline: object, maps: Inputs) -> Job:
    surround, needs, given = surfaces_of(axes, rays, skyline, maps)
    return Job(partial(_sky_view_of_tile, surround), SKY_VIEW_FIELDS, needs, given)


def _irradiation_of_tile(
    sky: Sky, surround: Surround, fields: Mapping[str, Field], threads: int | None, inputs: Inputs
) -> dict[str, Array]:
    found = sums.compute(
        sky, surround, fields, threads, missing_off_the_ground("grid_north", inputs)
    )
    return {name: values if sky.by else values[0] for name, values in found.items()}


def irradiation_job(
    axes: Axes, rays: Rays, sky: Sky, fields: object, skyline: object, maps: Inputs
) -> tuple[Job, Axes]:
    """Also gives the axes with that of the sky's periods."""
    surround, needs, given = surfaces_of(axes, rays, skyline, maps)
    chosen, before = sky.chosen_fields(fields), (len(sky.periods),) if sky.by else ()
    labels = period_labels(sky) if sky.by and axes.cells is not None else None
    job = Job(partial(_irradiation_of_tile, sky, surround, chosen), chosen, needs, given, before)
    return job, Axes((*before, *axes.shape), axes.cells, labels)
