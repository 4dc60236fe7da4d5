"""Which clock a table's times are on: that of a heading, a column, the file or the flag."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyspa_wasm._files.cell_values import LARGEST_CLOCK_PART, Gaps
from pyspa_wasm._files.facts import Facts
from pyspa_wasm._files.headings.names import Heading
from pyspa_wasm._files.hints import Hints
from pyspa_wasm._files.sources.blocks import Block
from pyspa_wasm._files.stops import ZONE, Stop, Way
from pyspa_wasm._files.times.heading_clocks import says_standard_time, unsettled_clock
from pyspa_wasm._files.times.local import written_zone
from pyspa_wasm._files.times.zones import PassedOver, Zones, doubts_about, zone_in_heading
from pyspa_wasm._inputs.times.zones import fixed_offset

Note = Callable[[str], None]

_BY_A_COLUMN = ' For --timezone to apply to a row that has a zone, add --timezone-column "".'
_BY_THE_HEADING = " For --timezone to apply, take the zone out of the heading."


class Clocks(NamedTuple):
    of_rows: Zones  # in which each row's date is meant, and its results are shown
    of_cells: Zones  # on which its time is written
    of_heading: dt.tzinfo | None


def _stated_zone(facts: Facts, hints: Hints, note: Note) -> dt.tzinfo | None:
    if facts.unusable:
        raise ValueError(
            f"The file is in {facts.unusable.lower()}, which is no zone. Get it in UT."
        )
    if facts.solar_time and hints.zone is None:
        hours = round(float(facts.longitude or 0) / 15)
        raise Stop(
            "The file is in local solar time, and does not give its offset. For the whole hour "
            f"nearest its longitude pass --timezone {hours}, or get the file in UTC.",
            Way(f"--timezone {hours}", ZONE.hints),
        )
    try:
        stated = written_zone(facts.zone) if facts.zone else None
    except ValueError:
        if hints.zone is None:
            fault = f"The zone above the header, {facts.zone!r:.40}, is not known."
            raise Stop(f"{fault} Pass --timezone.", ZONE) from None
        stated = None
    if stated and hints.zone and stated != hints.zone:
        note(f"The file gives the zone {stated}; --timezone {hints.zone} overrides it.")
    return hints.zone or stated


def _doubts(
    times: list[Heading], column: Heading | None, first: Block, hints: Hints
) -> Iterator[str]:
    """For times whose heading gives no zone."""
    if column and "timezone" not in hints.columns:
        yield from doubts_about(column, times, first.columns[column.place])
    if hints.zone and not column and (clock := unsettled_clock(times)):
        yield f"The heading says {clock}. Times with no offset are read in {hints.zone}."


def _without_saving(zones: Zones, hints: Hints, note: Note) -> Zones:
    if zones.column or (hints.zone and fixed_offset(hints.zone) is None):
        note("The times are in standard time, so daylight saving is not applied to them.")
    return zones._replace(is_standard=True, passed_over=None)


def choose_clocks(
    times: list[Heading],
    columns: list[Heading],
    first: Block,
    hints: Hints,
    facts: Facts,
    note: Note,
) -> Clocks:
    """`columns` are those of zones: the one to use, and then those that it was preferred to."""
    # A heading's zone is part of each time under it, as an offset in the cell would be.
    own, column = None if facts.zone else zone_in_heading(times), next(iter(columns), None)
    zones = Zones(
        column,
        _stated_zone(facts, hints, note) or own,
        Gaps(hints.missing, LARGEST_CLOCK_PART),
        passed_over=PassedOver(columns[1:], note),
        overrules=_BY_A_COLUMN if column else "",
    )
    if own:
        return Clocks(zones, Zones(None, own, overrules=_BY_THE_HEADING), own)
    is_standard = says_standard_time(times) or facts.standard_time
    of_cells = _without_saving(zones, hints, note) if is_standard else zones
    for doubt in _doubts(times, column, first, hints):
        note(doubt)
    return Clocks(zones, of_cells, None)


def with_utc_as_the_usual(clocks: Clocks, time: Heading, note: Note) -> Clocks:
    """For INT96 times, which most programs write in UTC, and some on a local clock."""
    zones, doubt = clocks.of_cells, f"The INT96 times of {time.name!r} do not state their clock"
    if zones.column is None and zones.fallback is None:
        note(f"{doubt}, and are read as UTC. If they are local times, pass --timezone.")
        return clocks._replace(of_cells=zones._replace(fallback=dt.timezone.utc))
    if not clocks.of_heading and (zones.column or zones.fallback != dt.timezone.utc):
        way = '--timezone-column "" --timezone UTC' if zones.column else "--timezone UTC"
        note(f"{doubt}, and are read as local times. If they are in UTC, pass {way}.")
    return clocks
