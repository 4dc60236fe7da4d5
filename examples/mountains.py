"""Maps of sun on an invented valley: a winter day's hours, and a clear year's direct light.

It needs the plot extra.
"""

import matplotlib.pyplot as plt
import numpy as np

from pyspa_wasm import SkylineGrid, sunlight

# An elevation model of 100 m cells, whose rows run northward: a winding valley and two peaks.
cell = 100.0
north, east = np.indices((60, 80)) * cell
floor = 3000 + 700 * np.sin(east / 1300)
ground = 1900 - 1100 * np.exp(-(((north - floor) / 1300) ** 2))
for x, y, height in [(2200, 1100, 900), (6000, 4900, 700)]:
    ground += height * np.exp(-((east - x) ** 2 + (north - y) ** 2) / 800**2)
latitude, longitude = 46.5 + north / 111_170, 8 + east / 76_770

rise_north, rise_east = np.gradient(ground, cell)
slope = np.degrees(np.arctan(np.hypot(rise_north, rise_east)))
facing = np.degrees(np.arctan2(rise_east, rise_north))  # downhill, westward from south


def ground_at(y: np.ndarray, x: np.ndarray) -> np.ndarray:
    """Between the cells' centres. Beyond the map's edge, the ground stays as it is there."""
    row, column = np.clip(y / cell, 0, 58.999), np.clip(x / cell, 0, 78.999)
    i, j, v, u = row.astype(int), column.astype(int), row % 1, column % 1
    near, far = (ground[k, j] * (1 - u) + ground[k, j + 1] * u for k in (i, i + 1))
    return near * (1 - v) + far * v


def horizon_toward(azimuth: float) -> np.ndarray:
    """A simple search will do here. For a real model, use r.horizon, HORAYZON or topocalc."""
    distances = np.geomspace(cell, 8000, 30)[:, None, None]
    y, x = np.cos(np.radians(azimuth)) * distances, np.sin(np.radians(azimuth)) * distances
    tangents = (ground_at(north + y, east + x) - ground) / distances
    return np.degrees(np.arctan(tangents.max(axis=0).clip(0)))


azimuths = np.arange(0, 360, 5)
horizons = np.stack([horizon_toward(azimuth) for azimuth in azimuths], axis=-1)
terrain = {"skyline": SkylineGrid(azimuths, horizons), "slope": slope, "azm_rotation": facing}

day = {"interval": "1d", "label": "start", "fields": "surface_duration"}
winter = sunlight("2025-12-21T00:00+01:00", latitude, longitude, **terrain, **day)
hours_of_sun = winter.surface_duration / np.timedelta64(1, "h")

# Direct light goes by the hour, since a high sun is the stronger. Each day here stands for 14.
days = np.arange("2025-01-08", "2026-01-01", 14, dtype="datetime64[D]")
hours = (days[:, None] + np.arange(24).astype("timedelta64[h]")).ravel()
hourly = {"interval": "1h", "label": "start"}
open_sky = sunlight(hours, 46.5, 8, **hourly, fields="cos_zenith")
air_mass = 1 / open_sky.cos_zenith.clip(0.02)
clear_dni = 1353 * 0.7 ** (air_mass**0.678)  # W/m2 while the sun is up, by Meinel's rule
sun = sunlight(
    hours[:, None, None], latitude, longitude, **terrain, **hourly, fields="mean_cos_incidence"
)
direct_kwh = np.tensordot(clear_dni, sun.mean_cos_incidence, 1) / 1000 * 365 / len(days)

print(f"{(hours_of_sun == 0).mean():.0%} of the cells have no sun on 21 December.")
print(
    f"A clear year brings {direct_kwh.min():.0f} to {direct_kwh.max():.0f} kWh/m2 of direct light."
)

figure, axes = plt.subplots(1, 2, figsize=(11, 4), sharey=True, layout="constrained")
maps = [
    (hours_of_sun, "Sun on 21 December", "hours", "cividis"),
    (direct_kwh, "Direct light in a year without clouds", "kWh/m²", "inferno"),
]
for ax, (values, title, unit, colours) in zip(axes, maps, strict=True):
    figure.colorbar(ax.pcolormesh(east / 1000, north / 1000, values, cmap=colours), label=unit)
    contours = ax.contour(east / 1000, north / 1000, ground, 6, colors="white", linewidths=0.5)
    ax.clabel(contours, fmt="%d m", fontsize=7)
    ax.set(title=title, xlabel="km east", aspect="equal")
axes[0].set_ylabel("km north")
figure.savefig("mountains.png", dpi=100)
