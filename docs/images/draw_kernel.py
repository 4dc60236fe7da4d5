"""Draws the figures of kernel.md: python docs/images/draw_kernel.py"""

from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from pyspa_wasm import Skyline, position

HERE, LATITUDE = Path(__file__).resolve().parent, 47
INK, SUN, FAINT, HILL = "#333333", "#d9730d", "#ffe9a3", "#2d4373"
RIDGE = Skyline(range(0, 360, 30), [9, 16, 27, 33, 30, 21, 12, 35, 29, 31, 24, 14])
HOURS = np.linspace(0, 24, 1441)


def sun_on(date, hours, field):
    times = np.datetime64(date) + (hours * 3600).astype("m8[s]")
    return position(times, LATITUDE, 0, fields=field)[field]


def on_the_chart(azimuths, altitudes):
    """Hour angles and declinations."""
    a, h, latitude = np.radians(azimuths), np.radians(altitudes), np.radians(LATITUDE)
    west, south, up = -np.cos(h) * np.sin(a), -np.cos(h) * np.cos(a), np.sin(h)
    meridian = np.sin(latitude) * south + np.cos(latitude) * up
    sine = np.sin(latitude) * up - np.cos(latitude) * south
    return np.degrees(np.arctan2(west, meridian)), np.degrees(np.arcsin(sine))


def days(ax):
    hours = np.linspace(0, 96, 400)
    ax.plot(hours / 24, sun_on("2025-06-19", hours, "declination"), color=INK)
    for day in range(1, 4):
        ax.axvspan(day - 0.5, day + 0.5, color=FAINT, alpha=0.4 + 0.5 * (day % 2), linewidth=0)
    ax.set(title="One cubic for each day", xlabel="days from 19 June", ylabel="declination (°)")


def arc(ax):
    ax.plot(HOURS - 12, np.cos(np.radians(15 * (HOURS - 12))), color=INK, label="cos H")
    needed = -np.tan(np.radians(LATITUDE)) * np.tan(np.radians(15 + 0.3 * (HOURS - 12)))
    ax.plot(HOURS - 12, needed, color=SUN, label="needed (its drift is magnified)")
    ax.set(title="Sunrise and sunset, where the two meet", xlabel="hours from the transit")
    ax.legend(frameon=False, loc="lower center")


def pieces(ax):
    cosine = sun_on("2025-02-15", HOURS, "cos_zenith")
    ax.plot(HOURS, cosine, color=INK)
    ax.axhline(0, color=HILL, linewidth=1)
    for hour in range(4, 11):
        own = cosine[60 * hour :][:61]
        colour = SUN if own.min() < 0 < own.max() else FAINT
        ax.fill_between([hour, hour + 1], own.min(), own.max(), color=colour)
    ax.set(xlim=(4, 11), ylim=(-0.6, 0.6), xlabel="hours", ylabel="cos zenith")
    ax.set_title("Only a piece that may cross is solved")


def skyline_on_the_chart(ax):
    azimuths = np.arange(40, 320.0)
    hour_angles, declinations = on_the_chart(azimuths, RIDGE.altitude_at(azimuths))
    ax.plot(hour_angles, declinations, color=HILL)
    ax.set(xlim=(-100, 100), ylim=(-35, 40), xlabel="hour angle (°)", ylabel="declination (°)")
    return hour_angles, declinations


def tracing(ax):
    skyline_on_the_chart(ax)
    ax.axhline(-10, color=SUN)
    ax.set_title("A skyline, and the sun's path on one day")


def rays(ax):
    distances = np.arange(1, 41)
    ground = 3 * np.sin(distances / 3.5) ** 2 + distances / 6 * np.exp(
        -(((distances - 17) / 9) ** 2)
    )
    ax.bar(distances[::8] + 3.5, ground.reshape(-1, 8).max(axis=1), 7.8, color=FAINT)
    ax.plot([0, *distances], [0, *ground], ".-", color=HILL)
    ax.plot([0, 12], [0, 12 * (ground / distances).max()], color=SUN)
    ax.set(title="A block below the best ray is skipped", xlabel="steps from the cell")


def view(ax):
    azimuths = np.arange(361.0)
    east, north = np.sin(np.radians(azimuths)), np.cos(np.radians(azimuths))
    radius = np.cos(np.radians(RIDGE.altitude_at(azimuths)))
    ax.fill(east, north, color=HILL, label="hidden by the skyline")
    ax.fill(radius * east, radius * north, color=FAINT, label=f"seen: {RIDGE.sky_view():.2f}")
    ax.set(aspect="equal", xlim=(-1.05, 3), title="The sky's dome, seen from far above")
    ax.axis("off")
    ax.legend(frameon=False, loc="center right")


def cumulative(ax):
    hour_angles, declinations = skyline_on_the_chart(ax)
    ax.fill_between(hour_angles, declinations.clip(-23.4, 23.4), 23.4, color=FAINT)
    for declination in (-23.4, 23.4):
        ax.axhline(declination, color=SUN, linewidth=1)
    ax.set_title("A year's light is the sum over this part")


if __name__ == "__main__":
    for draw in (days, arc, pieces, tracing, rays, view, cumulative):
        figure, ax = plt.subplots(figsize=(5.6, 2.9), layout="constrained")
        draw(ax)
        figure.savefig(HERE / f"kernel-{draw.__name__}.png", dpi=85)
