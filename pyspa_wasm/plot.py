"""Pictures of a year's sun. Each takes and returns matplotlib Axes, and needs the plot extra."""

from pyspa_wasm._pictures.daylight import daylight
from pyspa_wasm._pictures.sun_path import sun_path

__all__ = ["daylight", "sun_path"]
