"""An animal's track in Polars, lazily: day or night, and the time since sunrise, for each fix.

It needs polars and the plot extra.
"""

import matplotlib.pyplot as plt
import numpy as np
import polars as pl

from pyspa_wasm import events_around

# A stand-in for pl.scan_csv("track.csv"): a seabird flies east from Sydney, over the date line.
times = np.arange("2025-01-10", "2025-01-16", 40, dtype="datetime64[m]").astype("datetime64[us]")
track = pl.LazyFrame(
    {
        "time": pl.Series(times).dt.replace_time_zone("UTC"),
        "lat": np.linspace(-33.9, -48, len(times)),
        "lon": (np.linspace(151.2, 205, len(times)) + 180) % 360 - 180,
    }
)

sun = events_around(pl.col("time"), pl.col("lat"), pl.col("lon"))
fixes = (
    track.with_columns(sun.struct.unnest())
    .with_columns(
        is_day=pl.col("last_sunrise") > pl.col("last_sunset"),
        since_sunrise=pl.col("time") - pl.col("last_sunrise"),
    )
    .collect()
)
print(f"{fixes['is_day'].sum()} of {len(fixes)} fixes are by day")

for is_day, name, colour in [(True, "day", "orange"), (False, "night", "navy")]:
    some = fixes.filter(is_day=is_day)
    hours = some["since_sunrise"].dt.total_minutes() / 60
    plt.scatter(some["lon"] % 360, hours, s=12, color=colour, label=name)
plt.gca().set(title="A seabird's fixes", xlabel="degrees east", ylabel="hours since sunrise")
plt.legend(loc="upper left", bbox_to_anchor=(1, 1))
plt.savefig("animal_track.png", bbox_inches="tight")
