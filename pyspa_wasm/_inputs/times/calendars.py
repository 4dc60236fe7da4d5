"""Dates as written, and as days since 1970."""

from __future__ import annotations

import datetime as dt
from numbers import Integral
from typing import Any

from pyspa_wasm._inputs.faults import Argument
from pyspa_wasm._inputs.numeric.numbers import real_number
from pyspa_wasm._inputs.options import NAME_OF_CODE, range_error, time_error
from pyspa_wasm._inputs.times.zones import CYCLE_DAYS
from pyspa_wasm._runtime import abi, pool
from pyspa_wasm.values import CalendarTime

CLOCK_NAMES = ("year", "month", "day", "hour", "minute", "second", "timezone", "calendar")
Clock = tuple[float, ...]  # the values of CLOCK_NAMES: the first inputs of a single kernel call

EPOCH_ORDINAL = dt.date(1970, 1, 1).toordinal()
SECOND_NS = 10**9
DAY_NS = 86400 * SECOND_NS
FIRST_DAY, END_DAY = -1450013, 1472293  # -2000-01-01 and 6001-01-01, proleptic Gregorian


def _whole_number(name: str, value: Any) -> float:
    number = real_number(name, value)
    if isinstance(value, Integral):
        return int(value) if abs(number) < 1e15 else number
    if number % 1 > 0:  # NaN and infinity go on, to be refused with their code
        raise Argument(name).wrong_type(value, "a whole number")
    return number


def calendar_fields(time: CalendarTime) -> Clock:
    """Year to second, with their types checked."""
    whole = (time.year, time.month, time.day, time.hour, time.minute)
    if {int}.issuperset(map(type, whole)) and max(map(abs, whole)) < 1e15:
        second = time.second if type(time.second) is float else real_number("second", time.second)
        return (*whole, second)
    return (*map(_whole_number, CLOCK_NAMES, whole), real_number("second", time.second))


def unix_ns_of(clock: Clock, argument: Argument | None = None, time: object = None) -> int:
    """Nanoseconds since 1970, by the kernel's calendar, which also checks each field."""
    kernel = pool.borrow()
    abi.SINGLE_CLOCK.pack_into(kernel.single, 0, *clock)
    status = kernel.export("spa_instant")()
    day, nanosecond = abi.SINGLE_INSTANT.unpack_from(kernel.single, abi.SINGLE_INSTANT_AT)
    pool.idle.append(kernel)
    if status:
        name = NAME_OF_CODE[status]
        value = clock[CLOCK_NAMES.index(name)]
        if argument and argument.place:
            raise time_error(argument, time, name, value)
        raise range_error(name, value)
    return int(day) * DAY_NS + int(nanosecond)


def gregorian_day(year: int, month: int, day: int) -> int:
    """Days since 1970 for a valid proleptic Gregorian date of any year."""
    cycles, year = divmod(year - 1, 400)
    return dt.date(year + 1, month, day).toordinal() + cycles * CYCLE_DAYS - EPOCH_ORDINAL


def gregorian_fields(unix_ns: int) -> tuple[int, int, int, int, int, float]:
    """Year to second in the proleptic Gregorian calendar, for any year."""
    day, nanosecond = divmod(unix_ns, DAY_NS)
    cycles, ordinal = divmod(day + EPOCH_ORDINAL - 1, CYCLE_DAYS)
    date = dt.date.fromordinal(ordinal + 1)
    minutes, nanosecond = divmod(nanosecond, 60 * SECOND_NS)
    return (date.year + 400 * cycles, date.month, date.day, *divmod(minutes, 60), nanosecond / 1e9)


def in_algorithm_calendar(clock: Clock) -> Clock:
    """Year to zone, with a Gregorian date before the reform written as the Julian one."""
    if clock[7] == abi.JULIAN_THEN_GREGORIAN or clock[:3] >= (1582, 10, 15):
        return clock[:7]
    since_march_of_0 = gregorian_day(*map(int, clock[:3])) + 719470
    cycles, day = divmod(since_march_of_0, 1461)
    date = dt.date(2000, 3, 1) + dt.timedelta(day)  # these four years are alike in both calendars
    return (date.year - 2000 + 4 * cycles, date.month, date.day, *clock[3:7])
