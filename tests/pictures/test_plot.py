"""The pictures, against the geometry of the solstices."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from command import refusal, run
from pyspa_wasm import plot

OBLIQUITY = 23.44
SITES = [(0, 0, "UTC"), (-33.87, 151.21, "Australia/Sydney"), (69.65, 18.96, "Europe/Oslo")]


@pytest.mark.parametrize("polar", [True, False])
@pytest.mark.parametrize(("latitude", "longitude", "zone"), SITES)
def test_the_june_arc_peaks_where_geometry_says(latitude, longitude, zone, polar):
    ax = Figure().add_subplot(polar=polar)
    assert plot.sun_path(latitude, longitude, timezone=zone, year=2025, ax=ax) is ax
    arcs = {line.get_label(): line for line in ax.lines if line.get_label().startswith("21 ")}
    x, y = arcs["21 Jun"].get_data()
    azimuth, altitude = (np.degrees(x), 90 - y) if polar else (x, y)
    noon = np.nanargmax(altitude)
    assert len(arcs) == 12
    assert altitude[noon] == pytest.approx(90 - abs(latitude - OBLIQUITY), abs=0.05)
    assert np.cos(np.radians(azimuth[noon])) == pytest.approx(
        np.sign(OBLIQUITY - latitude), abs=1e-3
    )
    assert ("21 Dec (no sun)" in arcs) == (latitude > 67)


def test_daylight_saving_does_not_break_an_analemma():
    ax = plot.sun_path(60.17, 24.94, timezone="Europe/Helsinki", ax=Figure().add_subplot())
    [noon] = [line for line in ax.lines if line.get_gid() == "hour-12"]
    assert np.abs(np.diff(noon.get_xdata())).max() < 0.5  # degrees a day; an hour is 15


def test_tromso_has_midnight_sun_and_a_noon_of_twilight():
    canvas = FigureCanvasAgg(Figure())
    ax = plot.daylight(
        69.65, 18.96, timezone="Europe/Oslo", year=2025, ax=canvas.figure.add_subplot()
    )
    canvas.draw()
    pixels, legend = np.asarray(canvas.buffer_rgba())[::-1], ax.get_legend()
    keys = dict(zip((t.get_text() for t in legend.get_texts()), legend.get_patches(), strict=True))
    for day, hour, name in [(171, 1, "day"), (354, 11.5, "civil twilight"), (354, 1, "night")]:
        x, y = ax.transData.transform((day, hour)).astype(int)
        assert pixels[y, x] / 255 == pytest.approx(keys[name].get_facecolor(), abs=0.01)


@pytest.mark.parametrize("kind", ["sun-path", "sun-path --projection cartesian", "daylight"])
@pytest.mark.parametrize(
    "site", ["--lat 90 --lon 0 --year -2000", "--lat -90 --lon 359 --year 6000"]
)
def test_titles_stay_text_at_the_ends_of_the_domain(kind, site, tmp_path):
    path, title = tmp_path / "sun.svg", r"From $5 to \nonsense{ $6"
    run(f"plot {kind} {site} --tz 0 --title", title, "-o", path)
    assert title in path.read_text("utf-8")


def test_wrong_requests_are_explained():
    assert ".png" in refusal("plot daylight --lat 1 --lon 1 --tz 0 -o sun.csv")
    with pytest.raises(ValueError, match="Axes are cartesian"):
        plot.sun_path(1, 1, timezone=0, projection="polar", ax=Figure().add_subplot())


def test_the_daylight_chart_follows_daylight_saving():
    """At Greenwich the June sun is up from 04:43 to 21:21 by the clock: 03:43 to 20:21 in UTC."""
    canvas = FigureCanvasAgg(Figure())
    ax = plot.daylight(
        51.48, 0, timezone="Europe/London", year=2025, ax=canvas.figure.add_subplot()
    )
    canvas.draw()
    pixels, day = np.asarray(canvas.buffer_rgba())[::-1], ax.get_legend().get_patches()[0]
    for hour, is_day in [(4.2, False), (20.8, True)]:
        x, y = ax.transData.transform((171, hour)).astype(int)
        assert np.allclose(pixels[y, x] / 255, day.get_facecolor(), atol=0.01) == is_day
