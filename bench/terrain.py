"""A skyline for every cell, beside sampling, a loop of calls and GRASS's r.sun."""

import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import grass
from pyspa_wasm import Skyline, SkylineGrid, position, sunlight
from scale import baseline_mb, in_fresh_process, peak_mb, seconds_to_stop
from timing import Turns, seconds_of, take_turns

AZIMUTHS = np.arange(0, 360, 5.0)
CELL_METRES = 30.0
DATE = "2025-02-21"
DAY = np.datetime64(DATE, "s")
_DAY: Any = {
    "interval": "1d",
    "label": "start",
    "fields": ["surface_duration", "mean_cos_incidence"],
    "threads": 1,
}
_SHAPE = 250, 400
_CACHED_CELLS = 1000  # sampling is fastest a few cells at a time


class Cells(NamedTuple):
    latitude: Any
    longitude: Any
    slope: Any
    facing: Any
    horizons: Any

    def some(self, which: Any) -> "Cells":
        return Cells(*(values[which] for values in self))


def fractal_ground(rows: int, columns: int) -> Any:
    """Heights that repeat at the edges, as rough as the Alps on 30 m cells."""
    waves = np.hypot(np.fft.fftfreq(rows)[:, None], np.fft.rfftfreq(columns))
    phases = np.exp(2j * np.pi * np.random.default_rng(1).random(waves.shape))
    ground = np.fft.irfft2(phases / (waves + 0.002) ** 2.1, (rows, columns))
    return ground * 330 / ground.std()


def mountains(rows: int, columns: int) -> Cells:
    """Rows run southward."""
    ground = fractal_ground(rows, columns)

    def rise(north: int, east: int) -> Any:
        run = CELL_METRES * np.hypot(north, east)
        return (np.roll(ground, (north, -east), (0, 1)) - ground) / run

    steps = np.unique(np.geomspace(2, rows / 2, 24).round())
    tangents = [
        np.max([rise(round(step * np.cos(a)), round(step * np.sin(a))) for step in steps], axis=0)
        for a in np.radians(AZIMUTHS)
    ]
    northward, eastward = (rise(1, 0) - rise(-1, 0)) / 2, (rise(0, 1) - rise(0, -1)) / 2
    y, x = np.indices(ground.shape) * CELL_METRES
    return Cells(
        (46.5 - y / 111_170).ravel(),
        (9 + x / 76_770).ravel(),
        np.degrees(np.arctan(np.hypot(northward, eastward))).ravel(),
        np.degrees(np.arctan2(eastward, northward)).ravel(),
        np.degrees(np.arctan(np.stack(tangents, axis=-1).clip(0))).reshape(-1, len(AZIMUTHS)),
    )


def exact(cells: Cells, days: Any = DAY) -> Any:
    surface: Any = {"slope": cells.slope, "azm_rotation": cells.facing}
    skyline = SkylineGrid(AZIMUTHS, cells.horizons)
    sun = sunlight(days, cells.latitude, cells.longitude, **surface, skyline=skyline, **_DAY)
    return sun.mean_cos_incidence


def by_a_loop(cells: Cells) -> None:
    for latitude, longitude, slope, facing, horizon in zip(*cells, strict=True):
        skyline = Skyline(AZIMUTHS, horizon)
        sunlight(
            DAY, latitude, longitude, slope=slope, azm_rotation=facing, skyline=skyline, **_DAY
        )


def _sampled_part(cells: Cells, times: Any) -> tuple[Any, Any]:
    fields = "altitude", "azimuth", "cos_east", "cos_north", "cos_zenith"
    sun = position(times[:, None], *cells[:2], fields=fields, threads=1)
    place = sun.azimuth * (len(AZIMUTHS) / 360)
    before = place.astype(np.intp)
    closed = np.concatenate([cells.horizons, cells.horizons[:, :1]], axis=1)
    index = before + np.arange(len(closed)) * closed.shape[1]
    low, high = closed.take(index), closed.take(index + 1)
    slope, facing = np.radians(cells.slope), np.radians(cells.facing)
    west, south = np.sin(slope) * np.sin(facing), np.sin(slope) * np.cos(facing)
    cosine = sun.cos_zenith * np.cos(slope) - sun.cos_east * west - sun.cos_north * south
    is_lit = (sun.altitude > low + (high - low) * (place - before)) & (cosine > 0)
    return is_lit.sum(axis=0), (cosine * is_lit).sum(axis=0)


def sampled(cells: Cells, step_seconds: int, skips_night: bool = False) -> Any:
    """Counts the hours of sun too, as the exact call does."""
    times = DAY + np.arange(step_seconds // 2, 86400, step_seconds).astype("m8[s]")
    steps = len(times)
    if skips_night:
        sun = position(times, cells.latitude[0], cells.longitude[0], fields="altitude")
        times = times[sun.altitude > -1]
    starts = range(0, len(cells.slope), _CACHED_CELLS)
    parts = [_sampled_part(cells.some(np.s_[at : at + _CACHED_CELLS]), times) for at in starts]
    return np.concatenate([sums for _, sums in parts]) / steps


def _a_million_cells() -> Callable[[], Any]:
    cells = mountains(100, 100)
    many = Cells(*(np.repeat(values, 100, axis=0) for values in cells))
    exact(cells)
    return lambda: exact(many)


def _extra_mb() -> float:
    action = _a_million_cells()
    before = baseline_mb()
    result_mb = 2 * action().nbytes / 1e6
    return float(peak_mb() - before - result_mb)


def _interrupt() -> float | None:
    return seconds_to_stop(_a_million_cells())


def _beside_grass(cells: Cells, rounds: int, error: Callable[[Any], str]) -> dict[str, Any]:
    maps = {name: values.reshape(*_SHAPE, -1) for name, values in cells._asdict().items()}
    sun = grass.r_sun(DATE, f"horizon_basename=horizon horizon_step={360 / len(AZIMUTHS):g}")
    with tempfile.TemporaryDirectory() as folder:
        location = grass.with_horizons(maps, AZIMUTHS, CELL_METRES, Path(folder))
        turns = Turns(
            rounds,
            exact=partial(seconds_of, partial(exact, cells)),
            whole=partial(location.run, sun),
            # With one step in the day, little is left but its reading and writing.
            computing=lambda: location.run(sun) - location.run(f"{sun} step=24"),
        )
        location.run(sun)
        means = np.nan_to_num(location.read("beam")) / (24 * grass.irradiance_on(DATE))
    return {
        "r.sun: ratio (target: 1)": turns.ratio("whole", "exact"),
        "the same, less its reading and writing: ratio": turns.ratio("computing", "exact"),
        "error of r.sun": error(means),
    }


def measure(rounds: int) -> dict[str, Any]:
    cells = mountains(*_SHAPE)
    year = np.arange("2025", "2026", dtype="M8[D]")[:, None]
    turns = take_turns(
        rounds,
        sampling=lambda: sampled(cells, 1800),
        daylight=lambda: sampled(cells, 1800, skips_night=True),
        exact=lambda: exact(cells),
        loop=lambda: by_a_loop(cells.some(np.s_[::200])),
        year=lambda: exact(cells.some(np.s_[::100]), year),
    )
    checked = np.s_[::199]
    truth = sampled(cells.some(checked), 2, skips_night=True)

    def error(means: Any) -> str:
        """Over the cells whose mean cosine is above 0.01."""
        is_lit = truth > 0.01
        errors = np.abs(means[checked][is_lit] / truth[is_lit] - 1)
        return f"median {np.median(errors):.3%}, 99th percentile {np.percentile(errors, 99):.3%}"

    figures: dict[str, Any] = {
        "us for a cell's day": turns.seconds("exact") / len(cells.slope) * 1e6,
        "its error against sampling every 2 s": error(exact(cells)),
        "sampling every 30 minutes: ratio (target: 1)": turns.ratio("sampling", "exact"),
        "the same, if it leaves out the night: ratio": turns.ratio("daylight", "exact"),
        "error of that sampling": error(sampled(cells, 1800)),
        "a loop of calls with a Skyline: ratio (target: 100)": turns.ratio("loop", "exact", 200),
        "a day alone over a day of a year, for a cell (target: 1)": turns.ratio(
            "exact", "year", len(year) / 100
        ),
        "a million cells: MB beyond inputs and result (target: 100)": in_fresh_process(_extra_mb),
        "seconds from Ctrl-C to the exception (target: 0.5 at most)": in_fresh_process(_interrupt),
    }
    if not grass.is_installed():
        return figures | {"r.sun": "missing: apt-get install grass-core"}
    return figures | _beside_grass(cells, rounds, error)
