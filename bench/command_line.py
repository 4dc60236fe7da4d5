"""A million-row CSV in and out, against pandas and pvlib; and memory at ten times the rows."""

import gzip
import resource
import shutil
import subprocess
import sys
import tempfile
from importlib import import_module
from pathlib import Path
from statistics import median
from time import perf_counter
from typing import Any

import numpy as np

from scale import in_fresh_process, peak_mb
from timing import ratio_of

_START = np.datetime64("2025-01-01T00:00:00")
_MILLION = 1_000_000
_OURS = ["-m", "pyspa_wasm", "position"]
_PEER_SCRIPT = """
import sys, pandas, pvlib
table = pandas.read_csv(sys.argv[1])
times = pandas.DatetimeIndex(pandas.to_datetime(table["time"], format="ISO8601"))
sun = pvlib.solarposition.spa_python(
    times, table["lat"].to_numpy(), table["lon"].to_numpy(), temperature=15
)
table["zenith"], table["azimuth"] = sun["apparent_zenith"].to_numpy(), sun["azimuth"].to_numpy()
table.to_csv(sys.argv[2], index=False)
"""


def _write_track(path: Path, millions: int) -> None:
    """A moving logger: a row every ten seconds, each at its own place."""
    random = np.random.default_rng(7)
    with path.open("w", encoding="ascii") as file:
        file.write("time,lat,lon,ghi\n")
        for first in range(0, millions * _MILLION, _MILLION):
            times = _START + np.arange(first, first + _MILLION) * np.timedelta64(10, "s")
            numbers = random.uniform([30, -120, 0], [50, -70, 1000], (_MILLION, 3)).T.tolist()
            row = "{}Z,{:.5f},{:.5f},{:.1f}\n".format
            file.writelines(map(row, np.datetime_as_string(times).tolist(), *numbers))


def _run(*arguments: object) -> tuple[float, float]:
    """Seconds and peak MB of a whole Python process."""
    start = perf_counter()
    subprocess.run([sys.executable, *map(str, arguments)], check=True, capture_output=True)
    return perf_counter() - start, peak_mb(resource.RUSAGE_CHILDREN)


def _range_mb(millions: int, out: Path) -> float:
    end = _START + np.timedelta64(millions * _MILLION, "s")
    times = f"--start 2025-01-01 --end {end} --step 1s --timezone America/Denver".split()
    return float(in_fresh_process(_run, *_OURS, "--lat=40", "--lon=-105", *times, "-o", out)[1])


def _repack(track: Path, form: str) -> Path:
    packed = track.with_suffix(f".{form}")
    if form == "gz":
        with track.open("rb") as plain, gzip.open(packed, "wb", compresslevel=1) as file:
            shutil.copyfileobj(plain, file)
    else:
        table = import_module("pyarrow.csv").read_csv(track)
        import_module("pyarrow.parquet").write_table(table, packed)
    return packed


def _packed_mb(track: Path, out: Path, rows: str) -> dict[str, float]:
    packed = {form: in_fresh_process(_repack, track, form) for form in ("gz", "parquet")}
    return {
        f"peak MB, {form} of {rows} rows": in_fresh_process(_run, *_OURS, "-i", path, "-o", out)[1]
        for form, path in packed.items()
    }


def measure(rounds: int) -> dict[str, Any]:
    import_module("pvlib")
    with tempfile.TemporaryDirectory() as folder:
        track, ours, theirs = (Path(folder, f"{name}.csv") for name in ("in", "ours", "theirs"))
        commands = [(*_OURS, "--input", track, "-o", ours), ("-c", _PEER_SCRIPT, track, theirs)]
        in_fresh_process(_write_track, track, 1)
        runs = [[in_fresh_process(_run, *c) for c in commands] for _ in range(min(rounds, 3))]
        seconds, peer_seconds = (median(run[side][0] for run in runs) for side in (0, 1))
        zeniths = [np.loadtxt(p, delimiter=",", skiprows=1, usecols=4) for p in (ours, theirs)]
        small = _packed_mb(track, ours, "1 million")
        in_fresh_process(_write_track, track, 10)
        return {
            "seconds for a million rows": seconds,
            "seconds for pandas and pvlib": peer_seconds,
            "ratio (target: 4 at least)": ratio_of((run[1][0], run[0][0]) for run in runs),
            "largest difference in zenith, degrees": float(np.abs(zeniths[0] - zeniths[1]).max()),
            "peak MB for pandas and pvlib": runs[0][1][1],
            "peak MB, a file of 1 million rows": runs[0][0][1],
            "peak MB, a file of 10 million rows": in_fresh_process(_run, *commands[0])[1],
            **small,
            **_packed_mb(track, ours, "10 million"),
            "peak MB, a range of 1 million rows": _range_mb(1, ours),
            "peak MB, a range of 10 million rows": _range_mb(10, ours),
        }
