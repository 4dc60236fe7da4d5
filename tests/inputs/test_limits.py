"""Each stated limit, from both sides; and errors that name the argument at fault."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

from pyspa_wasm import SpaRangeError, position, sun_events_array, sunlight
from pyspa_wasm._inputs.options import ARRAY_OPTIONS
from pyspa_wasm._run.exports import SUNLIGHT

HOUR = {"interval": "1h", "label": "start"}


@pytest.mark.parametrize("unit", ["Y", "M", "D", "h", "m", "s", "ms", "us"])
@pytest.mark.parametrize("shape", [(1,), (1, 1)], ids=["shortcut", "long way"])
def test_the_first_and_last_tick_of_each_unit(unit, shape):
    first, end = (np.datetime64(year).astype(f"M8[{unit}]") for year in ("-2000", "6001"))
    for inside, outside in [(first, first - 1), (end - 1, end)]:
        assert np.isfinite(position(np.full(shape, inside), 0, 0).zenith).all()
        with pytest.raises(SpaRangeError, match="between -2000 and 6000"):
            position(np.full(shape, outside), 0, 0)


@pytest.mark.parametrize("name", sorted(set(SUNLIGHT.numbers) & set(ARRAY_OPTIONS)))
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_both_ends_of_each_option(name):
    option, time = ARRAY_OPTIONS[name], np.datetime64("2025-06-21")
    for limit, beyond in [(option.low, -np.inf), (option.high, np.inf)]:
        inputs = {"latitude": 0, "longitude": 0, **HOUR}
        assert sunlight(time, **inputs | {name: limit}).sunlit_fraction >= 0
        with pytest.raises(SpaRangeError, match=name), np.errstate(over="ignore"):
            sunlight(time, **inputs | {name: np.nextafter(float(limit), beyond)})


@pytest.mark.parametrize(
    ("time", "label"), [("6000-12-31T23:50", "start"), ("-2000-01-01T00:10", "end")]
)
def test_an_interval_that_leaves_the_years_names_the_time_that_was_given(time, label):
    times = np.array(["2025-06-21T12:00", time], "M8[m]")
    with pytest.raises(SpaRangeError, match=f"times.1. is {time}") as caught:
        sunlight(times, [[0], [10]], 0, interval="1h", label=label)
    assert (caught.value.argument, caught.value.index, caught.value.value) == (
        "times",
        (1,),
        times[1],
    )


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda d: sun_events_array(d, 0, [1, 2], timezone="solar"), "longitude"),
        (lambda d: sun_events_array(d, 0, 0, timezone=["UTC", "Asia/Tokyo"]), "timezone"),
        (lambda d: position(d, 0, 0, timezone=["UTC", "Asia/Tokyo"]), "timezone"),
        (lambda d: sunlight(pd.PeriodIndex(d, freq="D").array, 0, 0, timezone=[1, 2]), "timezone"),
    ],
)
def test_shapes_that_differ_name_the_argument(call, name):
    with pytest.raises(ValueError, match=rf"do not broadcast.*{name} \(2,\)") as caught:
        call(np.arange("2025-06-21", "2025-06-24", dtype="M8[D]"))
    assert (caught.value.argument, caught.value.value) == (name, (2,))


@pytest.mark.parametrize(
    "kind", [str, np.datetime64, pd.Timestamp, dt.datetime.fromisoformat], ids=range(4)
)
def test_every_kind_of_naive_time_on_the_solar_clock_gets_the_warning(kind):
    with pytest.warns(UserWarning, match="read as solar time"):
        sun_events_array([kind("2025-06-20 20:45")], -33.87, 151.21, timezone="solar")
