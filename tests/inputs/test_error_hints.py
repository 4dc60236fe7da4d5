"""An error says where it is, and gives a way on that works."""

import pickle
import re

import numpy as np
import pytest

from pyspa_wasm import (
    SpaRangeError,
    position,
    spa,
    sun_events_array,
)

STARTS = np.array(["2025-06-21T06", "2025-06-21T09", "2025-06-21T13"], "M8[s]")
NOON = "2025-06-21T12:00Z"


@pytest.mark.parametrize("places", [((4, 5), (4, 5)), ((4,), (5,)), ((4,), ()), ((4, 1, 2), (2,))])
@pytest.mark.parametrize("call", [position, sun_events_array])
def test_the_hint_on_shapes_works(call, places):
    given = {"times" if call is position else "dates": STARTS}
    given |= {"latitude": np.zeros(places[0]), "longitude": np.zeros(places[1])}
    with pytest.raises(ValueError) as error:
        call(**given, timezone=0)
    hinted = {m[1]: eval(m[0], {}, given) for m in re.finditer(r"(\w+)\[.*?\]", str(error.value))}
    assert len(next(iter(call(**given | hinted, timezone=0).values()))) == len(STARTS)


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"latitude": 200}, "Are latitude and longitude swapped?"),
        ({"longitude": 200}, "West is negative: subtract 360."),
        ({"pressure": 101_325}, "Is it in Pa? Divide by 100."),
        ({"delta_ut1": 200}, "exclusive."),
        ({"delta_ut1": 10}, "exclusive."),
    ],
)
def test_a_hint_belongs_to_its_own_argument(options, hint):
    with pytest.raises(SpaRangeError) as caught:
        spa(NOON, **{"latitude": 0, "longitude": 0} | options)
    assert str(caught.value).endswith(hint)


@pytest.mark.parametrize(
    ("times", "latitude", "blamed"),
    [
        (["2025-01-01T00Z"] * 20, [0] * 19 + [91], ("latitude", (19,), 91)),
        (["2025-01-01T00Z"] * 20 + ["2025-02-30T00Z"], 0, ("times", (20,), "2025-02-30T00Z")),
        ([["2025-01-01T00Z", 7]], 0, ("times", (0, 1), 7)),
        (["2025-01-01T00Z", "2025-01-01T00"], 0, ("times", (1,), "2025-01-01T00")),
    ],
)
def test_an_error_carries_its_place(times, latitude, blamed):
    with pytest.raises((ValueError, TypeError)) as caught:
        position(times, latitude, 0)
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.argument, error.index, error.value) == blamed
