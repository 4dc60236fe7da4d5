"""A fleet's long table: 500 sites in 20 zones, every 15 minutes."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from pyspa_wasm._extras import require

ZONES = (
    "America/New_York America/Chicago America/Denver America/Los_Angeles America/Phoenix "
    "America/Santiago America/Sao_Paulo America/Mexico_City Europe/London Europe/Madrid "
    "Europe/Berlin Europe/Athens Africa/Cairo Africa/Johannesburg Asia/Dubai Asia/Kolkata "
    "Asia/Shanghai Asia/Tokyo Australia/Sydney Pacific/Auckland"
).split()
SITES = 500
STEP: Any = {"interval": "15min", "label": "end", "threads": 1}
ORDERS, FORMS = ("by-time", "by-site", "shuffled"), ("text", "categories", "dictionary")
_DAYS_OF_A_PART = 12  # which keeps a turn short


class Part(NamedTuple):
    table: Any
    zones: Any  # its column of zones, in one of the FORMS


def fleet(days: int) -> Any:
    """Sorted by time."""
    pandas, random = require("pandas", "pandas"), np.random.default_rng(0)
    sites = pandas.DataFrame(
        {
            "site": np.arange(SITES),
            "zone": np.resize(ZONES, SITES),
            "lat": random.uniform(-45, 60, SITES),
            "lon": random.uniform(-180, 180, SITES),
            "tilt": random.uniform(0, 45, SITES),
            "facing": random.uniform(0, 360, SITES),
        }
    )
    times = pandas.date_range("2025-05-01", periods=96 * days, freq="15min", tz="UTC", unit="us")
    return pandas.DataFrame({"time": times}).merge(sites, how="cross")


@cache
def _in_order(order: str) -> Any:
    table = fleet(_DAYS_OF_A_PART)
    if order == "by-site":
        table = table.sort_values(["site", "time"])
    elif order == "shuffled":
        table = table.sample(frac=1, random_state=0)
    return table.assign(wall=table.time.dt.tz_localize(None)).reset_index(drop=True)


def part(order: str, form: str = "text") -> Part:
    table = _in_order(order)
    zones = table.zone if form == "text" else table.zone.astype("category")
    return Part(
        table, require("pyarrow", "parquet").array(zones) if form == "dictionary" else zones
    )
