"""Ratios of times, from turns in which the works follow each other."""

import statistics
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from time import perf_counter

# Short works go on taking turns for this long in each round.
SECONDS_IN_A_ROUND = 0.4


@dataclass(frozen=True)
class Ratio:
    """The median of the pairs' ratios, and their middle half."""

    median: float
    low: float
    high: float
    pairs: int

    def __str__(self) -> str:
        median, low, high = map(_figure, (self.median, self.low, self.high))
        return f"{median} ({low} to {high}, {self.pairs} pairs)"


def _figure(ratio: float) -> str:
    return f"{ratio:.3g}" if ratio < 999.5 else f"{ratio:,.0f}"


def ratio_of(pairs: Iterable[tuple[float, float]], scale: float = 1) -> Ratio:
    """Each pair's first time over its second."""
    ratios = [scale * first / second for first, second in pairs]
    low, median, high = statistics.quantiles(ratios * 2, method="inclusive")  # it refuses just one
    return Ratio(median, low, high, len(ratios))


def seconds_of(action: Callable[[], object]) -> float:
    start = perf_counter()
    action()
    return perf_counter() - start


def laps(least: int, seconds: float) -> Iterator[int]:
    """Counts to `least`, and on until the time is up."""
    lap, end = 0, perf_counter() + seconds
    while lap < least or perf_counter() < end:
        yield lap
        lap += 1


def in_turn(lap: int, clocks: dict[str, Callable[[], float]]) -> dict[str, float]:
    """What each clock reads. Every other lap goes backwards, so that none gains from its place."""
    return {name: clocks[name]() for name in (reversed(clocks) if lap % 2 else clocks)}


class Turns:
    """A machine's speed drifts. Within one lap it is much the same for every work.

    Each clock does its work and returns the seconds that count.
    """

    def __init__(self, rounds: int, **clocks: Callable[[], float]) -> None:
        self._laps = [in_turn(lap, clocks) for lap in laps(rounds, rounds * SECONDS_IN_A_ROUND)]

    def seconds(self, name: str) -> float:
        return statistics.median(lap[name] for lap in self._laps)

    def ratio(self, name: str, other: str, scale: float = 1) -> Ratio:
        """The first one's time over the other's."""
        return ratio_of(((lap[name], lap[other]) for lap in self._laps), scale)


def take_turns(rounds: int, **actions: Callable[[], object]) -> Turns:
    """For actions that are timed from start to end."""
    return Turns(rounds, **{name: partial(seconds_of, action) for name, action in actions.items()})
