"""The hours of spa()'s rise, transit and set on a day when the clocks change."""

from __future__ import annotations

import datetime as dt
from typing import Any

from pyspa_wasm._inputs.times import zones
from pyspa_wasm._inputs.times.calendars import SECOND_NS, unix_ns_of
from pyspa_wasm._inputs.times.instants import HOUR
from pyspa_wasm.values import SpaResult

_EVENTS = ("sunrise", "suntransit", "sunset")


def on_the_zones_clock(sun: SpaResult, clock: Any, zone: dt.tzinfo) -> SpaResult:
    """The kernel gives each event by the offset of `clock`, which may not be the event's own."""
    try:
        if zones.steady_offset(zone, clock[0], clock[1], clock[2]) is not None:
            return sun
    except (TypeError, ValueError):
        pass  # a zone that cannot be hashed, or a date that no datetime holds
    midnight, moved = unix_ns_of((*clock[:3], 0, 0, 0, *clock[6:])) // SECOND_NS, {}
    for name in _EVENTS:
        hours = getattr(sun, name)
        if hours == hours:
            change = zones.offset_at(zone, midnight + int(hours * 3600)) / HOUR - clock[6]
            moved[name] = (hours + change) % 24 if abs(change) > 1e-9 else hours
    return sun._replace(**moved)
