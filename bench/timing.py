"""Ratios of times, from turns in which the works follow each other."""

import statistics
from collections.abc import Callable
from time import perf_counter


def seconds_of(action: Callable[[], object]) -> float:
    start = perf_counter()
    action()
    return perf_counter() - start


class Turns:
    """A machine's speed drifts. Within one turn it is much the same for every work."""

    def __init__(self, rounds: int, **works: Callable[[], object]) -> None:
        self._laps = [{n: seconds_of(work) for n, work in works.items()} for _ in range(rounds)]

    def seconds(self, name: str) -> float:
        return statistics.median(lap[name] for lap in self._laps)

    def ratio(self, name: str, other: str, scale: float = 1) -> str:
        """The first one's time over the other's: the median, and the middle half of the turns."""
        return spread([scale * lap[name] / lap[other] for lap in self._laps])


def spread(ratios: list[float]) -> str:
    low, middle, high = statistics.quantiles(ratios * 2, method="inclusive")
    return f"{middle:,.2f} ({low:,.2f} to {high:,.2f})"
