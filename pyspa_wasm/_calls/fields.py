"""The result of an array call."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any


class Fields(Mapping[str, Any]):
    """Arrays of one shape, each given as `result["name"]` and as `result.name`."""

    __slots__ = ("_arrays",)

    def __init__(self, arrays: Mapping[str, Any]) -> None:
        self._arrays = dict(arrays)

    def __getitem__(self, name: str) -> Any:
        if name not in self._arrays:
            raise KeyError(self._absence(name))
        return self._arrays[name]

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        if name not in self._arrays:
            raise AttributeError(self._absence(name))
        return self._arrays[name]

    def _absence(self, name: str) -> str:
        return f"{name} was not computed. This result has {', '.join(self._arrays)}; see `fields=`."

    def __iter__(self) -> Iterator[str]:
        return iter(self._arrays)

    def __len__(self) -> int:
        return len(self._arrays)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._arrays]

    def __reduce__(self) -> tuple[type[Fields], tuple[dict[str, Any]]]:
        return Fields, (self._arrays,)

    def __repr__(self) -> str:
        return f"Fields({', '.join(f'{name}={array!r}' for name, array in self._arrays.items())})"


Fields.__module__ = "pyspa_wasm"
