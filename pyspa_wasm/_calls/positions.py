"""The sun's position for arrays of times and places."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from pyspa_wasm._calls.batch import Export, Output, run_batch
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.options import option_columns
from pyspa_wasm._inputs.time_arrays import read_times
from pyspa_wasm._runtime import abi

_EXPORT = Export("spa_position", tile_rows=abi.MAX_ROWS, rows_per_thread=50_000)


def read_fields(fields: str | Iterable[str]) -> tuple[str, ...]:
    if not isinstance(fields, Iterable):
        raise TypeError(f"fields must be a list of names, not {fields!r:.60}")
    names = (fields,) if isinstance(fields, str) else tuple(fields)
    unknown = [name for name in names if name not in abi.POSITION_OUTPUTS]
    if unknown or not names:
        fault = f"{unknown[0]!r:.60} is not a field" if unknown else "fields is empty"
        raise ValueError(f"{fault}. Choose from {', '.join(abi.POSITION_OUTPUTS)}.")
    return tuple(dict.fromkeys(names))


def compute_positions(
    times: object,
    timezone: object,
    numbers: Mapping[str, object],
    fields: tuple[str, ...],
    threads: int | None,
) -> dict[str, Array]:
    """`numbers` holds the coordinates and every numeric option."""
    instants = read_times("times", times, timezone)
    columns = option_columns(instants, numbers)
    outputs = {name: Output(abi.POSITION_OUTPUTS.index(name)) for name in fields}
    return run_batch(_EXPORT, instants, columns, outputs, threads)
