"""A year's light in Greensboro on every tilt and direction, in the open and behind a ridge.

It needs the plot and pvlib extras.
"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pvlib

from pyspa_wasm import CumulativeSky, Skyline

weather, site = pvlib.iotools.read_tmy3(Path(pvlib.__path__[0], "data", "723170TYA.CSV"))
place = site["latitude"], site["longitude"]
sky = CumulativeSky(
    weather.index, *place, dni=weather.dni, dhi=weather.dhi, interval="1h", label="end"
)

tilts, directions = np.arange(91), np.arange(361)
ridge = Skyline([0, 60, 110, 160, 210, 280], [2, 15, 35, 22, 4, 2])
figure, axes = plt.subplots(1, 2, figsize=(11, 4), sharey=True, layout="constrained")
best = {}
for ax, (name, skyline) in zip(
    axes, {"In the open": None, "With a ridge to the south-east": ridge}.items(), strict=True
):
    light = sky.irradiation(tilts[:, None], directions, skyline=skyline)
    kwh = (light.direct + light.diffuse) / 1000
    tilt, direction = np.unravel_index(kwh.argmax(), kwh.shape)
    best[name] = tilt, direction, kwh.max()
    print(f"{name}: tilt {tilt}, direction {direction}, {kwh.max():.0f} kWh/m2")
    bands = ax.contourf(directions, tilts, kwh, np.arange(200, 1701, 100), cmap="inferno")
    ax.plot(direction, tilt, "k+")
    ax.set_title(f"{name}: best at {tilt}°, facing {direction}°")
    ax.set_xticks(range(0, 361, 90), ["north", "east", "south", "west", "north"])
axes[0].set_ylabel("tilt, degrees")
figure.colorbar(bands, ax=axes, label="kWh/m² in a year")
figure.savefig("best_tilt.png", dpi=90)
