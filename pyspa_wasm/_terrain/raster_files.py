"""An elevation model in a file that GDAL reads."""

from __future__ import annotations

import errno
import os
import warnings
from typing import Any

from pyspa_wasm._extras import require
from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._run.memory import check_result_fits


def _load(path: str) -> Any:
    rasterio, rioxarray = require("rasterio", "terrain"), require("rioxarray", "terrain")
    with rasterio.open(path) as file:
        # A code for gaps is applied a window at a time. A mask of its own must be applied now.
        has_mask = any("per_dataset" in flag.name for band in file.mask_flag_enums for flag in band)
        check_result_fits((file.count, *file.shape), list(file.dtypes[:1]))
    with rioxarray.open_rasterio(path, masked=has_mask, cache=False) as model:
        is_one_band = hasattr(model, "dtype") and model.size == model.rio.width * model.rio.height
        return model.load() if is_one_band else model


def read_raster(model: str | os.PathLike[str]) -> Any:
    path = os.fspath(model)
    if not os.path.exists(path) and not path.startswith("/vsi") and ":" not in path[2:]:
        raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT), path)
    errors = require("rasterio.errors", "terrain")
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", errors.NotGeoreferencedWarning)  # we say so ourselves
            return _load(path)
    except errors.RasterioError as error:
        message = (
            f"{path} cannot be read as an elevation model: {error.__cause__ or error} If it is "
            "damaged or cut short, get it again. Other formats need converting, as to GeoTIFF."
        )
        raise Argument("model").blame(path, ValueError(message)) from None
