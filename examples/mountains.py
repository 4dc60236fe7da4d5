"""Maps of sun on the Cumberland Mountains: a winter day's hours, and a year's light.

It needs the terrain, plot and pvlib extras. The model is matplotlib's sample, from the USGS.
"""

from pathlib import Path

import matplotlib.cbook
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pvlib
import rioxarray  # noqa: F401  (it gives DataArrays their .rio)
import xarray as xr

from pyspa_wasm import CumulativeSky, Terrain

# For a GeoTIFF of your own, Terrain("model.tif") takes the place of these lines.
heights = matplotlib.cbook.get_sample_data("jacksboro_fault_dem.npz")["elevation"]
rows, columns = (np.arange(side) / 1200 for side in heights.shape)
model = xr.DataArray(heights, {"y": 36.7325 - rows, "x": -84.4133 + columns}).rio.write_crs(4326)
land = Terrain(model, within=(-84.39, 36.465, -84.10, 36.715))  # the rest only casts shadows

day = land.sunlight(
    "2025-12-21T00:00-05:00", interval="1d", label="start", fields="surface_duration"
)
hours_of_sun = day.surface_duration / np.timedelta64(1, "h")

# Greensboro lies 4.3 degrees further east. Its weather is moved to the same hours of the sun's day.
weather, site = pvlib.iotools.read_tmy3(Path(pvlib.__path__[0], "data", "723170TYA.CSV"))
latitude, longitude = 36.59, -84.25
times = weather.index + pd.Timedelta(minutes=4 * (site["longitude"] - longitude))
light = {name: weather[name].to_numpy() for name in ("dni", "dhi")}
year = land.irradiation(
    CumulativeSky(times, latitude, longitude, **light, interval="1h", label="end")
)
kwh = (year.direct + year.diffuse) / 1000

print(f"{(hours_of_sun < 7).mean():.0%} of the cells have under seven hours of sun on 21 December.")
print(f"A year brings {kwh.min():.0f} to {kwh.max():.0f} kWh/m2.")

figure, axes = plt.subplots(1, 2, figsize=(11, 4.6), sharey=True, layout="compressed")
maps = [
    (hours_of_sun, "Sun on 21 December", "hours", "cividis"),
    (kwh, "A year's direct and diffuse light", "kWh/m²", "inferno"),
]
for ax, (values, title, unit, colours) in zip(axes, maps, strict=True):
    figure.colorbar(ax.pcolormesh(values.x, values.y, values, cmap=colours), label=unit)
    ax.set(title=title, xlabel="longitude", aspect=1 / np.cos(np.radians(latitude)))
    ax.locator_params(nbins=5)
axes[0].set_ylabel("latitude")
figure.savefig("mountains.png", dpi=90)
