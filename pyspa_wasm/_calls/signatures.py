"""Types for the overloads of the array calls. Only type checkers import this."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Protocol, TypedDict

from pyspa_wasm.skyline import Skyline, SkylineGrid


class Named(Protocol):
    """An xarray.DataArray."""

    @property
    def dims(self) -> Any: ...


class Expression(Protocol):
    """A polars.Expr."""

    @property
    def meta(self) -> Any: ...

    def map_batches(self, function: Any) -> Any: ...


class Indexed(Protocol):
    """A pandas Series or Index."""

    @property
    def is_monotonic_increasing(self) -> Any: ...


class EarthOptions(TypedDict, total=False):
    threads: int | None
    elevation: Any
    delta_ut1: Any
    delta_t: Any
    atmos_refract: Any


class EventOptions(EarthOptions, total=False):
    fields: str | Iterable[str] | None
    horizon: Any


class AroundOptions(EventOptions, total=False):
    timezone: Any


class PositionOptions(EarthOptions, total=False):
    fields: str | Iterable[str]
    dtype: Any
    timezone: Any
    pressure: Any
    temperature: Any
    slope: Any
    azm_rotation: Any
    surface_azimuth: Any


class SunlightOptions(PositionOptions, total=False):
    interval: Any
    label: str | None
    bounds: Any
    horizon: Any
    skyline: Skyline | SkylineGrid | None
    solar_constant: Any
