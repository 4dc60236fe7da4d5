"""Hours of sun on each wall of a house, by month, and on a window under an overhang.

It needs the pandas and plot extras.
"""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from pyspa_wasm import Skyline, sunlight

london = {"latitude": 51.5, "longitude": -0.13, "timezone": "Europe/London"}
months = pd.period_range("2025-01", "2025-12", freq="M")

trees = Skyline([0, 90, 180, 270], [4, 8, 3, 6])
neighbour = Skyline([235, 235, 290, 290], [0, 25, 25, 0])
surroundings = trees | neighbour


def hours_of_sun(azm_rotation: float, skyline: Skyline) -> pd.Series:
    """On a wall that faces so many degrees west of south."""
    wall = {"slope": 90, "azm_rotation": azm_rotation, "skyline": skyline}
    sun = sunlight(months, **london, **wall, fields="surface_duration")
    return sun.surface_duration / pd.Timedelta("1h")


walls = {"north": 180, "east": -90, "south": 0, "west": 90}
hours = pd.DataFrame({name: hours_of_sun(facing, surroundings) for name, facing in walls.items()})

# A long overhang juts 0.8 m from the south wall, 1.1 m above the middle of a window. It hides the
# sky above its edge, where a skyline hides what is below. So take the sun above that edge away.
jut, height = 0.8, 1.1
azimuths = np.arange(90, 271)
edge = np.degrees(np.arctan(height / jut * np.cos(np.radians(azimuths - 180))))
above_the_edge = hours_of_sun(walls["south"], surroundings | Skyline(azimuths, edge))
hours["south window"] = hours["south"] - above_the_edge

print(hours.round().astype(int))
hours.set_axis(months.month).plot(
    title="Hours of sun on a house in London, with no clouds", xlabel="month", ylabel="hours"
)
plt.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.savefig("house.png", bbox_inches="tight")
