"""A satellite image corrected for the sun's height, with the terminator and the sun's own spot.

It needs the xarray and plot extras.
"""

import matplotlib.pyplot as plt
import numpy as np
import xarray as xr

from pyspa_wasm import position

# A stand-in for a real scene: the earth's disc from far above 0 N, 0 E. Pixels in space have no
# coordinates. The invented ground is lit by a sun that stands above 23.44 N, 52.03 W.
time = np.datetime64("2025-06-21T15:30")
x, y = np.meshgrid(*[np.linspace(-1.02, 1.02, 400)] * 2)
z = np.sqrt(np.where(x**2 + y**2 < 1, 1 - x**2 - y**2, np.nan))
latitude = xr.DataArray(np.degrees(np.arctan2(y, np.hypot(x, z))), dims=("y", "x"))
longitude = xr.DataArray(np.degrees(np.arctan2(x, z)), dims=("y", "x"))
ground = 0.5 + 0.2 * np.sin(np.radians(9 * latitude)) * np.sin(np.radians(9 * longitude))
north, east = np.radians([23.44, -52.03])
lighting = np.cos(north) * (z * np.cos(east) + x * np.sin(east)) + y * np.sin(north)
image = ground * lighting.clip(0)

cosine = position(time, latitude, longitude, fields="cos_zenith", dtype="float32").cos_zenith
# Near the terminator, where the cosine is 0, the division would only magnify noise.
corrected = (image / cosine).where(cosine > np.cos(np.radians(85)))

# The sun is overhead at the latitude of its declination, as far west as Greenwich's hour angle.
sun = position(time, 0, 0, fields=["declination", "hour_angle"])
under_the_sun = float(sun.declination), float(-sun.hour_angle)
print("The sun is overhead at {:.2f}, {:.2f}".format(*under_the_sun))

row, column = cosine.argmax(...).values()
figure, axes = plt.subplots(1, 2, figsize=(9, 4.8), layout="constrained")
for ax, title, values in zip(axes, ["As seen", "Corrected"], [image, corrected], strict=True):
    ax.imshow(values, origin="lower", cmap="gray", vmin=0, vmax=0.8)
    ax.contour(cosine, [0], colors="red")
    ax.plot(column, row, "*", color="gold", markersize=14)
    ax.set_title(title)
    ax.set_axis_off()
figure.suptitle("The terminator (red), and the point under the sun (star)")
figure.savefig("satellite_image.png")
