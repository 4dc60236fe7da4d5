"""A fleet's long table: 500 sites in 20 zones, every 15 minutes for 60 days."""

import os
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from pyspa_wasm import Fields, events_around, position, sun_events_array, sunlight
from pyspa_wasm._extras import require
from scale import in_fresh_process, peak_mb
from timing import Ratio, take_turns

_ZONES = (
    "America/New_York America/Chicago America/Denver America/Los_Angeles America/Phoenix "
    "America/Santiago America/Sao_Paulo America/Mexico_City Europe/London Europe/Madrid "
    "Europe/Berlin Europe/Athens Africa/Cairo Africa/Johannesburg Asia/Dubai Asia/Kolkata "
    "Asia/Shanghai Asia/Tokyo Australia/Sydney Pacific/Auckland"
).split()
_SITES, _BATCH_ROWS = 500, 2048
_STEP: Any = {"interval": "15min", "label": "end", "threads": 1}
_ON_THE_PLANE = ["zenith", "azimuth", "mean_cos_incidence"]
_LAST: Any = {"fields": ["last_sunrise", "last_sunset"], "threads": 1}


def fleet(days: int) -> Any:
    """Sorted by time."""
    pandas, random = require("pandas", "pandas"), np.random.default_rng(0)
    sites = pandas.DataFrame(
        {
            "site": np.arange(_SITES),
            "zone": np.resize(_ZONES, _SITES),
            "lat": random.uniform(-45, 60, _SITES),
            "lon": random.uniform(-180, 180, _SITES),
            "tilt": random.uniform(0, 45, _SITES),
            "facing": random.uniform(0, 360, _SITES),
        }
    )
    times = pandas.date_range("2025-05-01", periods=96 * days, freq="15min", tz="UTC", unit="us")
    return pandas.DataFrame({"time": times}).merge(sites, how="cross")


def _sunrise(rows: Any, zone: Any) -> Any:
    return sun_events_array(
        rows.time, rows.lat, rows.lon, timezone=zone, fields="sunrise", threads=1
    )


def _position(rows: Any, zone: Any) -> Any:
    return position(rows.wall, rows.lat, rows.lon, timezone=zone, threads=1)


def _sunlight(rows: Any, zone: Any) -> Any:
    return sunlight(rows.wall, rows.lat, rows.lon, timezone=zone, **_STEP)


def _grouped(call: Any, rows: Any) -> Any:
    parts = [call(part, zone) for zone, part in rows.groupby("zone", sort=False)]
    return require("pandas", "pandas").concat(parts).reindex(rows.index)


def _in_one_order(rows: Any, rounds: int) -> dict[str, Ratio]:
    arrow, figures = require("pyarrow", "parquet"), {}
    rows = rows.assign(wall=rows.time.dt.tz_localize(None))
    forms = {"text": rows.zone, "categories": rows.zone.astype("category")}
    forms["a dictionary"] = arrow.array(forms["categories"])
    for call in (_sunrise, _position, _sunlight):
        columns = {name: partial(call, rows, zones) for name, zones in forms.items()}
        turns = take_turns(rounds, groupby=partial(_grouped, call, rows), **columns)
        for name in forms:
            title = f"{call.__name__[1:]}, groupby over zones as {name} (target: 1)"
            figures[title] = turns.ratio("groupby", name)

    place = rows.time, rows.lat, rows.lon
    starts = range(0, 50 * _BATCH_ROWS, _BATCH_ROWS)
    batches = [arrow.record_batch(rows[at : at + _BATCH_ROWS]) for at in starts]
    one_zone = arrow.array(_ZONES[:1] * _BATCH_ROWS)

    def in_batches(zones: Any) -> None:
        for batch in batches:
            zone = batch["zone"] if zones is None else zones
            sun_events_array(
                batch["time"], batch["lat"], batch["lon"], timezone=zone, fields="sunrise"
            )

    days = take_turns(
        rounds,
        sunrise=partial(_sunrise, rows, "Europe/Berlin"),
        around=partial(events_around, *place, threads=1),
    )
    suns = take_turns(
        rounds,
        angles=partial(position, *place, threads=1),
        phase=partial(position, *place, fields="phase", threads=1),
    )
    zones = take_turns(
        rounds,
        one=partial(in_batches, _ZONES[0]),
        twenty=partial(in_batches, None),
        column=partial(in_batches, one_zone),
    )
    return figures | {
        "batches: twenty zones over one name (target: 3 at most)": zones.ratio("twenty", "one"),
        "batches: twenty zones over a column of one": zones.ratio("twenty", "column"),
        "events_around over sunrise (target: 3 at most)": days.ratio("around", "sunrise"),
        "phase over zenith and azimuth (target: 2 at most)": suns.ratio("phase", "angles"),
    }


def _features(time: Any, lat: Any, lon: Any, tilt: Any, facing: Any) -> tuple[Any, Any]:
    sun = sunlight(
        time, lat, lon, slope=tilt, surface_azimuth=facing, fields=_ON_THE_PLANE, **_STEP
    )
    return sun, events_around(time, lat, lon, **_LAST)


def _in_pandas(path: Path) -> None:
    rows = require("pandas", "pandas").read_parquet(path, use_threads=False)
    sun, last = _features(rows.time, rows.lat, rows.lon, rows.tilt, rows.facing)
    minutes = (rows.time - last.last_sunrise).dt.total_seconds() / 60
    rows.assign(**sun, is_day=last.last_sunrise > last.last_sunset, minutes=minutes)


def _in_polars(path: Path) -> None:
    os.environ["POLARS_MAX_THREADS"] = "1"  # read on import, in whichever process this runs
    polars = require("polars", "bench")
    sun, last = _features(*map(polars.col, ["time", "lat", "lon", "tilt", "facing"]))
    sunrise, sunset = map(polars.col, _LAST["fields"])
    rows = polars.scan_parquet(path).with_columns(sun=sun, last=last).unnest("sun", "last")
    minutes = (polars.col("time") - sunrise).dt.total_seconds() / 60
    added = polars.col(_ON_THE_PLANE).sum(), (sunrise > sunset).sum(), minutes.sum()
    rows.select(*added).collect(engine="streaming")


def _in_duckdb(path: Path) -> None:
    def sun(time: Any, lat: Any, lon: Any, tilt: Any, facing: Any) -> Any:
        angles, last = _features(time, lat, lon, tilt, facing)
        return Fields(angles | last).to_arrow().to_struct_array()

    parts = [f"{n} DOUBLE" for n in _ON_THE_PLANE] + [f"{n} TIMESTAMPTZ" for n in _LAST["fields"]]
    db = require("duckdb", "bench").connect(config={"threads": 1})
    types = ["TIMESTAMPTZ", *["DOUBLE"] * 4], f"STRUCT({', '.join(parts)})"
    db.create_function("sun", sun, *types, type="arrow", null_handling="special")
    db.sql(
        "SELECT sum(zenith + azimuth + mean_cos_incidence), count_if(last_sunrise > last_sunset), "
        "sum(epoch(time) - epoch(last_sunrise)) / 60 "
        f"FROM (SELECT time, unnest(sun(time, lat, lon, tilt, facing)) FROM '{path}')"
    ).fetchall()


def _by_pvlib(rows: Any) -> None:
    """The middle of each step stands for its mean, and sunrise is found once for each date."""
    pandas, pvlib = require("pandas", "pandas"), require("pvlib", "pvlib")
    for _, site in rows.groupby("site"):
        times, first = pandas.DatetimeIndex(site.time), site.iloc[0]
        sun = pvlib.solarposition.spa_python(times - pandas.Timedelta("450s"), first.lat, first.lon)
        pvlib.irradiance.aoi_projection(first.tilt, first.facing, sun.zenith, sun.azimuth).clip(0)
        days = pvlib.solarposition.sun_rise_set_transit_spa(times[::96], first.lat, first.lon)
        sunrises = pandas.DatetimeIndex(days.sunrise)
        _ = times - sunrises[sunrises.searchsorted(times) - 1], sun.elevation > -0.8333


def _streaming_mb(path: Path) -> float:
    _in_polars(path)
    return peak_mb()


def _in_each_order(rounds: int) -> dict[str, Ratio]:
    rows = fleet(12)  # a part of the table keeps the turns short
    orders = {
        "by time": rows,
        "by site": rows.sort_values(["site", "time"]),
        "shuffled": rows.sample(frac=1, random_state=0),
    }
    return {
        f"{order}: {title}": ratio
        for order, table in orders.items()
        for title, ratio in _in_one_order(table.reset_index(drop=True), rounds).items()
    }


def measure(rounds: int) -> dict[str, Any]:
    rows, figures = fleet(60), dict[str, Any](_in_each_order(rounds))
    with tempfile.TemporaryDirectory() as folder:
        path, longer = Path(folder, "fleet.parquet"), Path(folder, "longer")
        rows.to_parquet(path, row_group_size=1 << 17)
        longer.mkdir()
        for part in range(10):
            (longer / f"{part}.parquet").symlink_to(path)
        jobs = {"pandas": _in_pandas, "Polars": _in_polars, "DuckDB": _in_duckdb}
        some = partial(_by_pvlib, rows[rows.site < _SITES // 20])
        turns = take_turns(
            rounds, pvlib=some, **{name: partial(job, path) for name, job in jobs.items()}
        )
        for name in jobs:
            figures[f"the whole job in {name}: seconds"] = turns.seconds(name)
            figures[f"pvlib over the whole job in {name}"] = turns.ratio("pvlib", name, 20)
        peaks = (f"{in_fresh_process(_streaming_mb, source):.0f}" for source in (path, longer))
        return figures | {"streaming Polars: MB, and at ten times the rows": " and ".join(peaks)}
