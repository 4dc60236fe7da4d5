"""Arrays of wall-clock times in a zone whose offset changes."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np

from pyspa_wasm._inputs.columns import Array, Box, Column, Shape
from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.calendars import FIRST_DAY, SECOND_NS
from pyspa_wasm._inputs.times.instants import BARE_DATE
from pyspa_wasm._runtime.abi import NO_TIME

# A zone is asked for its offset once in this span. No zone in the IANA database changes twice
# within six days.
_PROBE_SECONDS = 4 * zones.DAY_SECONDS
_FIRST_PROBE = FIRST_DAY * zones.DAY_SECONDS // _PROBE_SECONDS - 16
_PROBE_COUNT = 740_000  # the whole range of years
# Rows within eight years get one unbroken run of probes, rounded out so that batches share it.
_RUN, _MOST_IN_A_RUN = 16, 768


@dataclass(frozen=True)
class Changes:
    """A zone's changes of offset near some times. All values are seconds."""

    instants: Array
    offsets: Array  # one more: before the first change, then after each

    @property
    def wall_edges(self) -> Array:
        """Start and end, on the wall clock, of each span that is skipped or repeated."""
        pairs = np.stack([self.offsets[:-1], self.offsets[1:]], axis=1)
        edges: Array = (self.instants[:, None] + np.sort(pairs, axis=1)).ravel()
        return edges

    def offsets_at(self, unix_seconds: Array) -> Array:
        offsets: Array = self.offsets[np.searchsorted(self.instants, unix_seconds, side="right")]
        return offsets


def _probes_around(seconds: Column) -> Sequence[int]:
    """The instants at which to ask a zone, to know it for over a day around every row."""
    blocks = (block[block != NO_TIME] for _, block in seconds.scan())
    ends = [int(end) // _PROBE_SECONDS for b in blocks if b.size for end in (b.min(), b.max())] or [
        0
    ]
    first, end = (min(ends) - 1) // _RUN * _RUN, -(-(max(ends) + 3) // _RUN) * _RUN
    if end - first <= _MOST_IN_A_RUN:
        return range(first * _PROBE_SECONDS, end * _PROBE_SECONDS, _PROBE_SECONDS)
    wanted = np.zeros(_PROBE_COUNT, dtype=bool)
    for _, block in seconds.scan():
        wanted[block[block != NO_TIME] // _PROBE_SECONDS - _FIRST_PROBE] = True
    probes = np.unique(np.flatnonzero(wanted).astype(np.int64)[:, None] + np.arange(-1, 3))
    return list(((probes + _FIRST_PROBE) * _PROBE_SECONDS).tolist())


def _changes_among(zone: dt.tzinfo, probes: Sequence[int]) -> Changes:
    instants, offsets = [], [zones.offset_at(zone, probes[0])]
    for low, high in pairwise(probes):
        offset = zones.offset_at(zone, high)
        if offset == offsets[-1]:
            continue
        if high - low == _PROBE_SECONDS:  # otherwise no row lies between, and any instant will do
            while high - low > 1:
                middle = (low + high) // 2
                has_changed = zones.offset_at(zone, middle) == offset
                low, high = (low, middle) if has_changed else (middle, high)
        instants.append(high)
        offsets.append(offset)
    return Changes(np.array(instants, np.int64), np.array([o // zones.SECOND for o in offsets]))


_kept_changes = lru_cache(maxsize=2048)(_changes_among)


def changes_of_each(some: Sequence[dt.tzinfo], seconds: Column) -> list[Changes]:
    """A table that comes in batches asks about the same zones and years again and again."""
    probes = _probes_around(seconds)
    return [
        _kept_changes(zone, probes)
        if isinstance(probes, range) and isinstance(zone, ZoneInfo)
        else _changes_among(zone, probes)
        for zone in some
    ]


def find_changes(zone: dt.tzinfo, seconds: Column) -> Changes:
    return changes_of_each([zone], seconds)[0]


def _spans_of(wall_seconds: Array, edges: Array) -> Array:
    """Even: after that many half-changes, and plain. Odd: within a skipped or repeated span."""
    if not wall_seconds.size:
        return np.zeros(wall_seconds.shape, np.intp)
    first, last = np.searchsorted(edges, [wall_seconds.min(), wall_seconds.max()], side="right")
    if first == last:
        return np.broadcast_to(first, wall_seconds.shape)
    return np.asarray(np.searchsorted(edges, wall_seconds, side="right"))


def _flat_indices(marked: Array, box: Box, shape: Shape) -> Array:
    if not shape:
        return np.flatnonzero(marked)
    places = tuple(i + part.start for i, part in zip(np.nonzero(marked), box, strict=True))
    return np.asarray(np.ravel_multi_index(places, shape))


def _second_pass(ticks: Array, before: int, after: int) -> Array | None:
    """Which rows of a run of repeated times belong to the second pass, if their order tells.

    `before` and `after` are the neighbouring rows: -1 earlier, 1 later, 0 none.
    """
    if before == after != 0:
        return None
    backward = before > after
    steps = np.diff(ticks) * (-1 if backward else 1)
    restarts = np.flatnonzero(steps <= 0 if len(ticks) == 2 else steps < 0)
    if len(restarts) != 1:
        return None
    second: Array = (np.arange(len(ticks)) > restarts[0]) != backward
    return second


def _comes_in_pairs(ticks: Array, start: int, end: int) -> bool:
    """Whether times beside a run stand twice as well, as for two sites. Then that is no repeat."""
    beside = ticks[max(start - 2, 0) : start], ticks[end : end + 2]
    return any(len(pair) == 2 and pair[0] == pair[1] for pair in beside)


class WallClocks:
    """Settles the offset of each row. Memory grows only with the rows in repeated hours.

    `refusal` makes the error for a cause, "skipped" or "repeated", and a flat index.
    """

    def __init__(
        self,
        ticks: Column,
        seconds: Column,
        zone: dt.tzinfo,
        refusal: Callable[[str, int], Exception],
    ) -> None:
        self._ticks, self._seconds, self._refusal = ticks, seconds, refusal
        self._changes = find_changes(zone, seconds)
        self._edges = self._changes.wall_edges

    def _doubtful_rows(self) -> Array:
        """For rows in skipped or repeated spans, and their neighbours: flat index, span, ticks."""
        found = [np.empty((3, 0), np.int64)]
        for box, seconds in self._seconds.scan():
            present = seconds != NO_TIME
            spans = _spans_of(seconds, self._edges)[present]
            keep = spans % 2 == 1
            for _ in range(2):
                keep |= np.roll(keep, 1) | np.roll(keep, -1)
            keep[:2] = keep[-2:] = True  # a run may go on in the next block
            rows = _flat_indices(present, box, self._seconds.stored)
            found.append(np.stack([rows[keep], spans[keep], self._ticks.read(box)[present][keep]]))
        return np.concatenate(found, axis=1)

    def _second_pass_rows(self, folds: Array | None) -> Array:
        found = self._doubtful_rows()
        rows, spans, ticks = found if folds is None else found[:, folds[found[0]] != BARE_DATE]
        starts = [0, *(np.flatnonzero(np.diff(spans)) + 1)] if len(rows) else []
        later = [np.empty(0, np.int64)]
        for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
            span, run = spans[start], rows[start:end]
            if span % 2 == 0:
                continue
            if self._changes.offsets[span // 2] < self._changes.offsets[span // 2 + 1]:
                raise self._refusal("skipped", run[0])
            before = np.sign(spans[start - 1] - span) if start else 0
            after = np.sign(spans[end] - span) if end < len(rows) else 0
            second = _second_pass(ticks[start:end], before, after)
            if len(run) == 2 and _comes_in_pairs(ticks, start, end):
                second = None
            # A fold of 0 is the default, so it speaks only where the order does not.
            if folds is not None and folds[run].min() >= 0 and (second is None or folds[run].any()):
                second = folds[run] == 1
            if second is None:
                raise self._refusal("repeated", run[0])
            later.append(run[second])
        return np.concatenate(later)

    def shifts(self, folds: Array | None = None) -> Column:
        """Nanoseconds to add to each row for UTC. `folds` is flat, and -1 where unknown."""
        second_pass = self._second_pass_rows(folds) if len(self._edges) else np.empty(0, np.int64)
        shifts_ns = self._changes.offsets * -float(SECOND_NS)

        def read(box: Box) -> Array:
            spans = _spans_of(self._seconds.read(box), self._edges)
            shifts, doubtful = np.asarray(shifts_ns[spans >> 1]), (spans & 1).astype(bool)
            if doubtful.any():
                later = np.isin(_flat_indices(doubtful, box, self._seconds.stored), second_pass)
                shifts[doubtful] = shifts_ns[(spans[doubtful] >> 1) + later]
            return shifts

        return Column(self._seconds.shape, self._seconds.stored, read)
