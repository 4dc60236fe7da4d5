"""What no Python could save: the kernel alone, and a plain copy of the same bytes in and out."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from time import perf_counter
from typing import Any
from zoneinfo import ZoneInfo

from chart import duration
from pyspa_wasm import position, sun_events, sun_events_array
from pyspa_wasm._runtime import pool
from works import WORKS, ZONE, Inputs

_LEAST_SECONDS = 0.02


def _best_seconds(action: Callable[[], object], rounds: int) -> float:
    def lap(calls: int) -> float:
        start = perf_counter()
        for _ in range(calls):
            action()
        return (perf_counter() - start) / calls

    calls = max(1, int(_LEAST_SECONDS / min(lap(1), lap(1))))
    return min(lap(calls) for _ in range(rounds))


def _kernel_seconds(action: Callable[[], object], export: str, rounds: int) -> float:
    """Inside the export, with the cost of reading the clock taken off."""
    pool.idle.clear()
    kernel, laps = pool.borrow(), []

    def timed(call: Callable[[], int]) -> int:
        start = perf_counter()
        status = call()
        laps.append(perf_counter() - start)
        return status

    plain = kernel.export
    kernel.export = lambda name, **how: (  # type: ignore[method-assign]
        partial(timed, plain(name, **how)) if name == export else plain(name, **how)
    )
    pool.idle.append(kernel)
    totals: list[float] = []
    clock_cost = min(abs(perf_counter() - perf_counter()) for _ in range(100))
    start = perf_counter()
    while len(totals) <= rounds or perf_counter() - start < _LEAST_SECONDS:
        laps.clear()
        action()
        totals.append(sum(laps) - len(laps) * clock_cost)
    pool.idle.clear()
    return min(totals[1:])


def _floors(inputs: Inputs, action: Callable[[], Any], export: str, rounds: int) -> str:
    arrays = [*inputs, *action().values()]
    seconds = {
        "in all": _best_seconds(action, rounds),
        "kernel": _kernel_seconds(action, export, rounds),
        "copies": _best_seconds(lambda: [array.copy() for array in arrays if array.ndim], rounds),
    }
    return ", ".join(f"{what} {duration(s / inputs.rows * 1e9)}" for what, s in seconds.items())


def _positions(key: str, rounds: int, **options: Any) -> str:
    inputs = WORKS[key].inputs()
    place: Any = [part if part.ndim else float(part) for part in inputs[1:]]
    action = partial(position, inputs.times, *place, threads=1, **options)
    return _floors(inputs, action, "spa_rows_position", rounds)


def _single_days(rounds: int) -> str:
    """More dates than the kernel keeps, so that each is new."""
    dates, zone = [dt.date(1900, 1, 1) + dt.timedelta(n) for n in range(90_000)], ZoneInfo(ZONE)

    def action() -> None:
        for date in dates:
            sun_events(date, 40.0, -105.0, timezone=zone)

    whole, kernel = _best_seconds(action, rounds), _kernel_seconds(action, "spa_date", rounds)
    return (
        f"in all {duration(whole / len(dates) * 1e9)}, kernel {duration(kernel / len(dates) * 1e9)}"
    )


def measure(rounds: int) -> dict[str, Any]:
    """The best time for a row, so lower than the medians of the races."""
    cosines = {"dtype": "float32", "fields": "cos_zenith"}
    days = WORKS["day-length"].inputs()
    lengths = partial(sun_events_array, *days, timezone=0, fields="day_length", threads=1)
    return {
        **{key: _positions(key, rounds) for key in ("rows-1", "rows-24", "hours-first")},
        "narrow-image": _positions("narrow-image", rounds, dtype="float32"),
        **{key: _positions(key, rounds, **cosines) for key in ("cosine-image", "cosine-axes")},
        "day-length": _floors(days, lengths, "spa_rows_days", rounds),
        "one-day": _single_days(rounds),
    }
