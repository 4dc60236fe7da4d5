"""The shape to which a call's inputs broadcast."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from pyspa_wasm._inputs.columns import Shape
from pyspa_wasm._inputs.faults import Argument


def _way_to_broadcast(shapes: Mapping[str, Shape]) -> str:
    """Gives the axes of the latitudes, and of the times, places of their own."""
    latitude, longitude = (shapes.get(name, ()) for name in ("latitude", "longitude"))
    is_grid = len(latitude) == len(longitude) == 1 and 1 != latitude[0] != longitude[0] != 1
    place_axes = 2 if is_grid else max(len(latitude), len(longitude))
    name = next((name for name in ("times", "dates") if shapes.get(name)), None)
    ways = ["latitude[:, None]"] if is_grid else []
    if name and place_axes:
        own = ":" if len(shapes[name]) == 1 else "..."
        ways.insert(0, f"{name}[{own}{', None' * place_axes}]")
    if not ways:
        return "Give each input one value, or one for each row."
    return (
        f"For every combination, give each axes of its own: {' and '.join(ways)}. Do the same "
        "to any input that goes with one."
    )


def _first_misfit(shapes: Mapping[str, Shape]) -> str:
    joint: Shape = ()
    for name, shape in shapes.items():
        try:
            joint = np.broadcast_shapes(joint, shape)
        except ValueError:
            return name
    return ""


def broadcast_shape(shapes: Mapping[str, Shape]) -> Shape:
    distinct = set(shapes.values()) - {()}
    try:
        return np.broadcast_shapes(*distinct) if len(distinct) != 1 else distinct.pop()
    except ValueError:
        listed = ", ".join(f"{name} {shape}" for name, shape in shapes.items() if shape)
        way = _way_to_broadcast(shapes)
        error = ValueError(f"These shapes do not broadcast together: {listed}. {way}")
        name = _first_misfit(shapes)
        raise Argument(name).blame(shapes[name], error) from None
