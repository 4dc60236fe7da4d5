"""A month of hours on a 0.25 degree world grid, reduced to daylight hours by Dask workers."""

from importlib import import_module
from time import perf_counter
from typing import Any

import numpy as np

from pyspa_wasm import position
from scale import in_fresh_process, peak_mb
from timing import ratio_of

_HOURS, _LATITUDES, _LONGITUDES = 744, 721, 1440


def _daylight_hours() -> Any:
    xr = import_module("xarray")
    hours = np.datetime64("2025-07-01T00:30") + np.arange(_HOURS).astype("m8[h]")
    times = xr.DataArray(hours, dims="time").chunk(time=248)
    latitude = xr.DataArray(np.linspace(-90, 90, _LATITUDES), dims="lat").chunk(lat=8)
    longitude = xr.DataArray(np.arange(_LONGITUDES) * 0.25, dims="lon")
    sun = position(times, latitude, longitude, fields="true_altitude")
    return (sun.true_altitude > -0.83337).mean("time") * 24


def _run(workers: int) -> tuple[float, float, float]:
    distributed = import_module("distributed")
    with (
        distributed.LocalCluster(
            n_workers=workers, threads_per_worker=1, memory_limit="1GB", dashboard_address=None
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        _daylight_hours().isel(lat=slice(64)).compute()  # the workers' imports
        start = perf_counter()
        hours = _daylight_hours().compute()
        seconds = perf_counter() - start
        return seconds, max(client.run(peak_mb).values()), float(hours.sel(lat=360).mean())


def measure(rounds: int) -> dict[str, Any]:
    runs = np.array([[in_fresh_process(_run, n) for n in (1, 2)] for _ in range(min(rounds, 3))])
    one, two = np.median(runs[:, :, 0], axis=0).tolist()
    return {
        "rows": _HOURS * _LATITUDES * _LONGITUDES,
        "seconds, one worker": one,
        "seconds, two workers": two,
        "gain": ratio_of(runs[:, :, 0].tolist()),
        "peak MB of a worker (limit: 1000)": float(runs[:, :, 1].max()),
        "daylight hours at the equator": float(runs[0, 0, 2]),
    }
