"""What the child processes of test_host_*.py share. It imports little, so that they start fresh."""

import datetime as dt
import hashlib
import pickle

import numpy as np

import pyspa_wasm as sun

NOON = dt.datetime(2025, 6, 21, 12, tzinfo=dt.timezone.utc)


def seconds(count):
    return np.arange(1_750_000_000, 1_750_000_000 + count).view("M8[s]")


def every_call(seed=0):
    """A digest of the bits from each kind of call."""
    when, place = NOON + dt.timedelta(days=seed * 37), (seed % 120 - 60, seed % 300 - 150)
    dates = np.datetime64("2025-01-01") + np.arange(50)
    results = [
        sun.spa(when, *place),
        sun.spa_formatted("2025-03-09 12:00", *place, timezone="America/Denver", delta_t="auto"),
        sun.sun_events(when, *place, timezone="Asia/Tokyo"),
        sun.crossings(when, when + dt.timedelta(days=2), *place),
        *(a.tobytes() for a in sun.position(seconds(70_000), *place, threads=2).values()),
        *(a.tobytes() for a in sun.sun_events_array(dates, *place, timezone=2).values()),
    ]
    texts = (result if isinstance(result, bytes) else repr(result).encode() for result in results)
    return hashlib.sha256(pickle.dumps(list(texts))).hexdigest()


def megabytes():
    """Address space and resident memory."""
    with open("/proc/self/status") as file:
        status = dict(line.split(":", 1) for line in file)
    return np.array([int(status[name].split()[0]) for name in ("VmSize", "VmRSS")]) / 1024
