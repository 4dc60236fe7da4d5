"""What no Python could save: the kernel alone, and a plain copy of the same bytes in and out."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from itertools import cycle
from time import perf_counter
from typing import Any
from zoneinfo import ZoneInfo

from contender import TURN_SECONDS, often
from pyspa_wasm import position, sun_events, sun_events_array
from pyspa_wasm._runtime import pool
from timing import Ratio, Turns, laps
from works import WORKS, ZONE


def _kernel_clock(action: Callable[[], object], export: str) -> Callable[[], float]:
    """The seconds inside the export, with the cost of reading the clock taken off."""
    kernel, spans = pool.borrow(), list[float]()
    kernel.views.clear()  # which hold the export as it was
    clock_cost = min(abs(perf_counter() - perf_counter()) for _ in range(100))

    def timed(call: Callable[[], int]) -> int:
        start = perf_counter()
        status = call()
        spans.append(perf_counter() - start - clock_cost)
        return status

    plain = kernel.export
    kernel.export = lambda name, **how: (  # type: ignore[method-assign]
        partial(timed, plain(name, **how)) if name == export else plain(name, **how)
    )

    def clock() -> float:
        pool.idle.append(kernel)  # the next call takes the last one
        action()
        spans.clear()
        calls = 0
        for _ in laps(1, TURN_SECONDS):
            action()
            calls += 1
        pool.idle.remove(kernel)
        return sum(spans) / calls

    return clock


def _shares(rounds: int, action: Callable[[], Any], export: str, *inputs: Any) -> dict[str, Ratio]:
    """Of the whole call's time. With `inputs`, also that of copying them and the results."""
    parts = {"kernel": _kernel_clock(action, export)}
    if inputs:
        arrays = [array for array in (*inputs, *action().values()) if array.ndim]
        parts["copies"] = often(1, lambda: [array.copy() for array in arrays]).run
    turns = Turns(rounds, whole=often(1, action).run, **parts)
    return {part: turns.ratio(part, "whole") for part in parts}


def _positions(key: str, rounds: int, **options: Any) -> dict[str, Ratio]:
    inputs = WORKS[key].inputs()
    place: Any = [part if part.ndim else float(part) for part in inputs[1:]]
    action = partial(position, inputs.times, *place, threads=1, **options)
    return _shares(rounds, action, "spa_rows_position", *inputs)


def _single_days(rounds: int) -> dict[str, Ratio]:
    """More dates than the kernel keeps, so that each is new."""
    dates = cycle([dt.date(1900, 1, 1) + dt.timedelta(n) for n in range(90_000)])
    zone = ZoneInfo(ZONE)
    return _shares(rounds, lambda: sun_events(next(dates), 40.0, -105.0, timezone=zone), "spa_date")


def measure(rounds: int) -> dict[str, Any]:
    cosines = {"dtype": "float32", "fields": "cos_zenith"}
    days = WORKS["day-length"].inputs()
    lengths = partial(sun_events_array, *days, timezone=0, fields="day_length", threads=1)
    shares = {
        **{key: _positions(key, rounds) for key in ("rows-1", "rows-24", "hours-first")},
        "float32-image": _positions("float32-image", rounds, dtype="float32"),
        **{key: _positions(key, rounds, **cosines) for key in ("cosine-image", "cosine-axes")},
        "day-length": _shares(rounds, lengths, "spa_rows_days", *days),
        "one-day": _single_days(rounds),
    }
    return {
        f"{key}: share of the {part}": share
        for key, parts in shares.items()
        for part, share in parts.items()
    }
