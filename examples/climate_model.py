"""Monthly sunlight and day length on a 360-day model's grid, multiplied with its own data.

It needs the xarray and plot extras, and cftime.
"""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

from pyspa_wasm import sunlight

# A stand-in for xr.open_dataset("model.nc"): a year of monthly means, with an invented albedo.
edges = xr.date_range("2025-01-01", periods=13, freq="MS", calendar="360_day").values
model = xr.Dataset(
    {"time_bnds": (("time", "bnds"), np.stack([edges[:-1], edges[1:]], axis=1))},
    coords={
        "time": edges[:-1] + (edges[1:] - edges[:-1]) / 2,
        "lat": np.arange(-87.5, 90, 5),
        "lon": np.arange(0, 360, 15.0),
    },
)
albedo = 0.22 + 0.4 * np.sin(np.radians(model.lat)) ** 4
model["albedo"] = albedo.expand_dims(time=model.time, lon=model.lon)

sun = sunlight(
    model.time,
    model.lat,
    model.lon,
    bounds=model.time_bnds,
    fields=["toa_irradiance", "sunlit_fraction"],
)
day_length = sun.sunlit_fraction * 24  # hours, as a mean of each month's days
absorbed = sun.toa_irradiance * (1 - model.albedo)  # the result has the model's own times

area = np.cos(np.radians(model.lat))
print(f"arriving: {sun.toa_irradiance.weighted(area).mean():.1f} W/m2")
print(f"absorbed: {absorbed.weighted(area).mean():.1f} W/m2")

figure, axes = plt.subplots(1, 2, figsize=(10, 4), sharey=True, layout="constrained")
panels = {"Absorbed sunlight, W/m²": absorbed, "Day length, hours": day_length}
for ax, (title, values) in zip(axes, panels.items(), strict=True):
    by_latitude = values.mean("lon").transpose("lat", "time")
    figure.colorbar(ax.pcolormesh(model.time.dt.month, model.lat, by_latitude))
    ax.set(title=title, xlabel="month of the model")
axes[0].set_ylabel("latitude")
figure.savefig("climate_model.png")
