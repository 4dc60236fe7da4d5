"""Writes a Dataset of maps as a GeoTIFF, as NetCDF or as a picture."""

from __future__ import annotations

import shutil
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

import click
import numpy as np

from pyspa_wasm._extras import require
from pyspa_wasm._pictures.maps import draw_maps

MAP_FIELDS = {
    "sun_hours": ("Hours of sun", "h"),
    "sky_view": ("Sky view", "1"),
    "direct": ("Direct light", "W h m-2"),
    "diffuse": ("Diffuse light", "W h m-2"),
}


def _bands(maps: Any) -> Iterator[tuple[str, Any]]:
    for name, values in maps.items():
        if values.ndim == 2:
            yield name, values
        else:
            yield from ((f"{name}_{int(part[values.dims[0]]):02}", part) for part in values)


def _write_geotiff(maps: Any, file: BinaryIO) -> None:
    bands, (rows, columns) = dict(_bands(maps)), maps.rio.shape
    with require("rasterio", "terrain").MemoryFile() as memory:
        with memory.open(
            driver="GTiff",
            width=columns,
            height=rows,
            count=len(bands),
            dtype="float32",
            nodata=np.nan,
            crs=maps.rio.crs,
            transform=maps.rio.transform(),
            interleave="band",
            bigtiff="if_safer",
        ) as raster:
            raster.descriptions = tuple(bands)
            raster.units = tuple(band.attrs["units"] for band in bands.values())
            raster.update_tags(TIFFTAG_IMAGEDESCRIPTION=maps.title)
            for number, band in enumerate(bands.values(), 1):
                raster.write(band.to_numpy(), number)
        file.write(memory.getbuffer())


def _write_netcdf(maps: Any, file: BinaryIO) -> None:
    with tempfile.TemporaryDirectory() as folder:  # that library writes only to a path
        path = Path(folder, "maps.nc")
        maps.rio.write_crs(maps.rio.crs).rio.write_coordinate_system().to_netcdf(path)
        with path.open("rb") as written:
            shutil.copyfileobj(written, file)


def _write_picture(maps: Any, file: BinaryIO) -> None:
    draw_maps(maps).savefig(file, format="png", dpi=110)


def writer_for(path: Path) -> Callable[[Any, BinaryIO], None]:
    """A missing extra is reported now, before the work."""
    kind = path.suffix.lower()
    if kind in (".tif", ".tiff"):
        return _write_geotiff
    if kind == ".nc":
        require("netCDF4", "netcdf")
        return _write_netcdf
    if kind == ".png":
        require("matplotlib", "plot")
        return _write_picture
    raise click.UsageError(f"{path} is not a map's name. End it in .tif, .nc or .png.")
