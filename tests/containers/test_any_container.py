"""The same values, in any container that is accepted, give the same bits and the same labels."""

import collections
import datetime as dt
import io

import astropy.time
import astropy.units
import dask.array as da
import h5py
import numpy as np
import pandas as pd
import pint
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
import xarray as xr
from astropy.utils.masked import Masked

from pyspa_wasm import position, solarposition, sun_events_array, sunlight

ROWS, GAP = 12, 4
IS_GAP = np.arange(ROWS) == GAP
LABELS = pd.Index(np.arange(ROWS) * 10, name="row")
UNITS = pint.UnitRegistry()
ZONE = "Asia/Kolkata"


class OnlyArrow:
    def __init__(self, column):
        self.__arrow_c_stream__ = pa.chunked_array([column]).__arrow_c_stream__


def masked(values):
    """With a valid value under the mask, so that losing the mask shows."""
    return np.ma.array(np.where(IS_GAP, values[0], values).astype(values.dtype), mask=IS_GAP)


def arrow(values):
    return pa.array(values, from_pandas=True)


def in_hdf5(values):
    dataset = h5py.File(io.BytesIO(), "w").create_dataset("x", data=np.nan_to_num(values, nan=-999))
    dataset.attrs["_FillValue"] = -999
    return dataset


def aware(times):
    return pd.Series(times, LABELS).dt.tz_localize("UTC").dt.tz_convert(ZONE)


def run_ends(column):
    return pc.run_end_encode(pa.concat_arrays([column[:2], column]))[2:]


ANY_KIND = {
    "list": list,
    "deque": collections.deque,
    "masked": masked,
    "masked items": lambda v: list(masked(v)),
    "Series": lambda v: pd.Series(v, LABELS),
    "DataArray": lambda v: xr.DataArray(v, {"row": LABELS}),
    "Dask": lambda v: da.from_array(v, chunks=5),
    "masked Dask": lambda v: da.from_array(masked(v), chunks=5),
    "lazy DataArray": lambda v: xr.DataArray(v, {"row": LABELS}).chunk(5),
}
COLUMNS = {
    "Arrow": arrow,
    "Arrow chunks": lambda v: pa.chunked_array([arrow(v)[:5], arrow(v)[5:]]),
    "Arrow dictionary": lambda v: arrow(v).dictionary_encode(),
    "Arrow runs": lambda v: run_ends(arrow(v)),
    "Arrow scalars": lambda v: list(arrow(v)),
    "Arrow protocol": lambda v: OnlyArrow(arrow(v)),
    "Polars": lambda v: pl.Series(arrow(v)),
    "Arrow in pandas": lambda v: pd.Series(pd.arrays.ArrowExtensionArray(arrow(v)), LABELS),
    "categories": lambda v: pd.Series(v, LABELS).astype("category"),
}
NUMBERS = {"nullable": lambda v: pd.Series(v, LABELS, "Float64"), "h5py": in_hdf5}
NUMBERS["fill value"] = lambda v: xr.DataArray(
    np.nan_to_num(v, nan=-999), {"row": LABELS}, attrs={"_FillValue": -999}
)
INSTANTS = {name: lambda v, make=make: make(aware(v)) for name, make in COLUMNS.items()}
INSTANTS |= {
    "aware Series": aware,
    "Timestamps": lambda v: list(aware(v)),
    "text": lambda v: [None if t is pd.NaT else t.isoformat() for t in aware(v)],
    "astropy": lambda v: astropy.time.Time(masked(v)),
}


def quantities(unit):
    for_pint, for_astropy = {"C": ("degC", "deg_C")}.get(unit, (unit, unit))
    return {
        "pint": lambda v: UNITS.Quantity(v, for_pint),
        "masked pint": lambda v: UNITS.Quantity(masked(v), for_pint),
        "pint items": lambda v: [UNITS.Quantity(x, for_pint) for x in v],
        "astropy": lambda v: v * astropy.units.Unit(for_astropy),
        "masked astropy": lambda v: Masked(
            masked(v).data * astropy.units.Unit(for_astropy), IS_GAP
        ),
        "units attribute": lambda v: xr.DataArray(v, {"row": LABELS}, attrs={"units": unit}),
    }


RANGES = {
    "latitude": (-80, 80, "deg"),
    "longitude": (-180, 180, "deg"),
    "elevation": (0, 3000, "m"),
    "pressure": (700, 1000, "mbar"),
    "temperature": (-20, 30, "C"),
    "delta_t": (0, 100, "s"),
    "slope": (0, 90, "deg"),
    "horizon": (-10, 10, "deg"),
}


def draw(rng, argument):
    """The values, with a gap, and the containers that can hold them."""
    if argument in ("instants", "wall times"):
        values = rng.integers(1e9, 1.7e9, ROWS).astype("M8[s]").astype("M8[us]")
        containers = INSTANTS if argument == "instants" else ANY_KIND | COLUMNS
        return np.where(IS_GAP, np.datetime64("NaT", "D"), values), containers
    if argument == "interval":
        values = rng.integers(1, 2e5, ROWS).astype("m8[s]").astype("m8[us]")
        seconds = {
            name: lambda v, make=make: make(v / np.timedelta64(1, "s"))
            for name, make in quantities("s").items()
            if name != "units attribute"
        }
        return np.where(IS_GAP, np.timedelta64("NaT", "h"), values), ANY_KIND | COLUMNS | seconds
    if argument == "zone names":
        values = rng.choice(["Asia/Tokyo", "America/Lima", "UTC"], ROWS).astype(object)
        return np.where(IS_GAP, None, values), ANY_KIND | COLUMNS
    low, high, unit = (-11, 11, "hour") if argument == "zone hours" else RANGES[argument]
    values = np.where(IS_GAP, np.nan, rng.uniform(low, high, ROWS))
    return values, ANY_KIND | COLUMNS | NUMBERS | quantities(unit)


def stand_in(times, timezone, elevation=0, pressure=None, **others):
    if isinstance(times, dt.datetime):
        times = [times] * ROWS
    pascals = {} if pressure is None else {"pressure": pressure}
    return solarposition.spa_python(times, altitude=elevation, **pascals, **others)


TIME = ["instants", "wall times", "zone names", "zone hours"]
PLACE = ["latitude", "longitude", "elevation", "delta_t"]
CALLS = {
    "position": (
        lambda times, **rest: position(times, fields=["zenith", "incidence"], **rest),
        [*TIME, *PLACE, "pressure", "temperature", "slope"],
    ),
    "sunlight": (
        lambda times, interval="5h", **rest: sunlight(
            times, interval=interval, label="end", fields=["zenith", "surface_duration"], **rest
        ),
        [*TIME, *PLACE, "pressure", "slope", "horizon", "interval"],
    ),
    "periods": (
        lambda times, **rest: sunlight(pd.Period("2025-03"), fields="toa_irradiance", **rest),
        ["zone names", "zone hours", "latitude", "horizon"],
    ),
    "events": (
        lambda times, **rest: sun_events_array(times, fields=["day_length", "kind"], **rest),
        [*TIME, *PLACE, "horizon"],
    ),
    "stand-in": (stand_in, ["instants", *PLACE, "temperature"]),
}


@pytest.mark.filterwarnings("ignore:ERFA")
@pytest.mark.parametrize(
    ("call", "argument"), [(call, name) for call, (_, names) in CALLS.items() for name in names]
)
def test_the_container_does_not_matter(call, argument):
    compute = CALLS[call][0]
    values, containers = draw(np.random.default_rng(list(f"{call} {argument}".encode())), argument)
    name = {"instants": "times", "wall times": "times"}.get(argument, argument)
    name = "timezone" if name.startswith("zone") else name
    given = {"times": dt.datetime(2025, 6, 21, 10), "timezone": 3, "latitude": 50, "longitude": 10}
    plain = values
    if argument == "instants":
        plain = [None if t != t else t.item().replace(tzinfo=dt.timezone.utc) for t in values]
    expected = compute(**given | {name: plain})
    first = np.asarray(expected[next(iter(expected))])
    assert ((first != first) == IS_GAP).all()

    for kind, make in containers.items():
        held = make(values)
        found = compute(**given | {name: held})
        for field in expected:
            assert pd.Series(np.asarray(found[field])).equals(
                pd.Series(np.asarray(expected[field]))
            ), (kind, field)
        if call != "stand-in" and isinstance(held, pd.Series):
            assert found.index.equals(LABELS), kind
        if call != "stand-in" and isinstance(held, xr.DataArray):
            assert found.indexes["row"].equals(LABELS), kind
