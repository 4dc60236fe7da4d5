"""How far a sea horizon lies below the level."""

from __future__ import annotations

import math
from typing import Any

from pyspa_wasm._containers.unwrapping import unwrap
from pyspa_wasm._forks import no_fork
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.numbers import real_number
from pyspa_wasm._inputs.options import OPTIONS
from pyspa_wasm._inputs.unwrapped import as_unwrapped, is_lazy
from pyspa_wasm.errors import SpaRangeError

_DEGREES_PER_ROOT_METRE = 1.76 / 60
_NAVIGATORS_LIMIT_METRES = 10_000
_EARTH_RADIUS_METRES = 6_371_000
_AIR_SCALE_HEIGHT_METRES = 8000


def geometric_dip(metres: float) -> float:
    return math.degrees(math.acos(_EARTH_RADIUS_METRES / (_EARTH_RADIUS_METRES + metres)))


def _dip(metres: float) -> float:
    if metres <= _NAVIGATORS_LIMIT_METRES:
        return _DEGREES_PER_ROOT_METRE * math.sqrt(metres)
    refraction = geometric_dip(_NAVIGATORS_LIMIT_METRES) - _dip(_NAVIGATORS_LIMIT_METRES)
    fading = math.exp((_NAVIGATORS_LIMIT_METRES - metres) / _AIR_SCALE_HEIGHT_METRES)
    return geometric_dip(metres) - refraction * fading


def _refusal(metres: float, index: tuple[int, ...] = ()) -> SpaRangeError:
    argument = Argument("elevation", index)
    message = f"{argument} is {metres}; for a dip it must be finite and at least 0 metres."
    return argument.blame(metres, SpaRangeError(message, OPTIONS["elevation"].code))


def _dips(values: Any, unit: Any) -> Any:
    with no_fork():
        import numpy as np

        from pyspa_wasm._inputs.numeric.number_arrays import number_column
    column = number_column("elevation", as_unwrapped(values)._replace(unit=unit))
    if found := column.first_where(lambda block: (block < 0) | (block == math.inf)):
        raise _refusal(found[1], found[0])
    metres = column.whole()
    dips = _DEGREES_PER_ROOT_METRE * np.sqrt(metres, dtype=float)
    is_high = metres > _NAVIGATORS_LIMIT_METRES
    dips[is_high] = [_dip(height) for height in metres[is_high].tolist()]
    return dips


def horizon_dip(elevation: Any) -> Any:
    """How many degrees a sea horizon lies below the level.

    Up to 10 km it is the navigators' 1.76 arcminutes times the root of the height, which allows for
    standard refraction. Higher up it is the dip of a sphere, less a refraction that fades with the
    air. For sunrise over the sea, pass `horizon=-0.83337 - horizon_dip(elevation)`.

    Args:
        elevation: Metres above the sea. An array, Series or DataArray gives one of its own kind.

    Raises:
        SpaRangeError: A height is negative or infinite.

    Example:
        >>> round(horizon_dip(100), 3)
        0.293
    """
    held = as_unwrapped(unwrap("elevation", elevation))
    values, labels = held.values, held.labels
    if not isinstance(values, list | tuple | range) and not getattr(values, "ndim", 0):
        metres = real_number("elevation", held)
        if not 0 <= metres < math.inf:
            raise _refusal(metres)
        return _dip(metres)
    if is_lazy(held):
        dips = values.map_blocks(_dips, held.unit, dtype=float)
    else:
        dips = _dips(values, held.unit)
    if hasattr(labels, "dims"):
        with no_fork():
            from pyspa_wasm._containers.xarray_datasets import grid_mapping_of
        result = type(labels)(dips, labels.coords, labels.dims, attrs={"units": "degree"})
        result.encoding.update(grid_mapping_of([labels], labels.coords))
        return result
    if labels is None or is_lazy(held):
        return dips
    with no_fork():
        import pandas as pd
    return pd.Series(dips, labels)
