"""GRASS's r.sun and r.horizon, on one thread. r.sun takes its default step of half an hour."""

import math
import shutil
import statistics
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

# UTM zone 32N. The cells start on its central meridian, at 46.5 degrees north.
_PROJECTION, _WEST, _NORTH = "EPSG:32632", 500_000, 5_149_600
_SOLAR_CONSTANT = 1367


def is_installed() -> bool:
    return shutil.which("grass") is not None


def _script(names: list[str], shape: tuple[int, ...], metres: float, sun: str, rounds: int) -> str:
    rows, columns = shape
    edges = f"north={_NORTH} south={_NORTH - rows * metres} west={_WEST}"
    layout = f"{edges} east={_WEST + columns * metres} rows={rows} cols={columns}"
    lines = ["set -e", "export GRASS_OVERWRITE=1 GRASS_VERBOSE=0"]
    lines += [
        f"r.in.bin -f input={name} output={name} {layout}; r.compress -u {name}" for name in names
    ]
    lines.append("g.region raster=slope")
    # With one step in the day, little is left but its reading and writing.
    for step in ["step=24", ""] * rounds:
        lines.append(f"date +%s.%N >>clock; {sun} {step}; date +%s.%N >>clock")
    return "\n".join([*lines, "r.out.bin -f input=beam output=beam bytes=4 null=0"])


def run_r_sun(
    maps: dict[str, Any], azimuths: Any, metres: float, day: int, declination: float, rounds: int
) -> tuple[float, float, Any]:
    """Its seconds in all, those of computing alone, and each cell's mean cosine of incidence."""
    slope, facing = maps["slope"][..., 0], maps["facing"][..., 0]
    rasters = {"ground": 0 * slope, "slope": slope, "aspect": 360 - (90 + facing) % 360}
    for place, azimuth in enumerate(azimuths):
        rasters[f"horizon_{(90 - azimuth) % 360:03.0f}"] = np.radians(maps["horizons"][..., place])
    # With no turbidity, its beam is the sun's own irradiance times that cosine.
    sun = (
        f"r.sun elevation=ground slope=slope aspect=aspect day={day} linke_value=0 nprocs=1 "
        f"horizon_basename=horizon horizon_step={360 / len(azimuths):g} "
        f"declination={math.radians(declination)} beam_rad=beam insol_time=hours"
    )
    with tempfile.TemporaryDirectory() as folder:
        for name, values in rasters.items():
            values.astype("f4").tofile(Path(folder, name))
        Path(folder, "run.sh").write_text(_script(list(rasters), slope.shape, metres, sun, rounds))
        command = ["grass", "-c", _PROJECTION, "location", "--exec", "sh", "run.sh"]
        subprocess.run(command, cwd=folder, check=True, capture_output=True)
        laps = np.diff(np.loadtxt(Path(folder, "clock")).reshape(-1, 2, 2))[..., 0]
        watt_hours = np.fromfile(Path(folder, "beam"), "f4")
    overhead, whole = map(statistics.median, laps.T)
    return whole, whole - overhead, watt_hours / (24 * irradiance_on(day))


def irradiance_on(day: int) -> float:
    """With r.sun's own allowance for the earth's distance."""
    return _SOLAR_CONSTANT * (1 + 0.03344 * math.cos(math.tau * day / 365.25 - 0.048869))


class Location:
    """A model, as the raster "ground", with its "slope" and "aspect"."""

    def __init__(self, model: Path, folder: Path) -> None:
        self._folder = folder
        self._start("-c", str(model), "-e", "location")
        self.run(f"r.in.gdal input={model} output=ground; g.region raster=ground")
        self.run("r.slope.aspect -n elevation=ground slope=slope aspect=compass")
        self.run("r.slope.aspect elevation=ground aspect=aspect")

    def _start(self, *arguments: str) -> None:
        subprocess.run(["grass", *arguments], cwd=self._folder, check=True, capture_output=True)

    def run(self, commands: str) -> float:
        """Their seconds, without GRASS's own start."""
        timed = f"export GRASS_OVERWRITE=1; date +%s.%N >clock; {commands}; date +%s.%N >>clock"
        self._start("location/PERMANENT", "--exec", "sh", "-ec", timed)
        return float(np.ptp(np.loadtxt(self._folder / "clock")))

    def read(self, raster: str) -> Any:
        self.run(f"r.out.bin -f input={raster} output=values bytes=4 null=nan")
        return np.fromfile(self._folder / "values", "f4")
