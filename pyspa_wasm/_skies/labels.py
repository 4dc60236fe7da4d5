"""The label step for a sky with months or years, which adds a first axis to any kind of result.

Until then each period of a field is a field of its own, so that it is labelled as in any call.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from pyspa_wasm._array_call import Inputs
from pyspa_wasm._extras import require
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.fields import Field
from pyspa_wasm._skies import sums
from pyspa_wasm._skies.sums import Sky
from pyspa_wasm._skylines.surfaces import Surround
from pyspa_wasm.values import Fields


def _names(sky: Sky, name: str) -> list[str]:
    return [f"{name} {number}" for number in sky.numbers] if sky.by else [name]


def fields_by_period(sky: Sky, fields: Mapping[str, Field]) -> dict[str, Field]:
    return {part: field for name, field in fields.items() for part in _names(sky, name)}


def compute_by_period(
    sky: Sky,
    surround: Surround,
    fields: Mapping[str, Field],
    _: object,
    threads: int | None,
    inputs: Inputs,
) -> dict[str, Array]:
    found = sums.compute(sky, surround, fields, threads, inputs)
    return {
        part: found[name][place, ...]
        for name in fields
        for place, part in enumerate(_names(sky, name))
    }


def period_labels(sky: Sky) -> Any:
    numbers = list(sky.numbers)
    return require("xarray", "xarray").DataArray(numbers, {sky.by: numbers}, [sky.by])


def with_first_axis(sky: Sky, fields: Mapping[str, Field], result: Any) -> Any:
    if not sky.by:
        return result
    parts = {name: [result[part] for part in _names(sky, name)] for name in fields}
    if isinstance(result, Fields):
        return Fields({name: np.stack(some) for name, some in parts.items()})
    if hasattr(result, "data_vars"):
        xarray, labels = require("xarray", "xarray"), period_labels(sky)
        return xarray.Dataset({name: xarray.concat(some, labels) for name, some in parts.items()})
    pandas = require("pandas", "pandas")
    columns = {
        name: pandas.concat(some, keys=sky.numbers, names=[sky.by]) for name, some in parts.items()
    }
    return pandas.DataFrame(columns)
