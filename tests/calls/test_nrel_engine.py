import inspect
import json
import math
from datetime import datetime, timezone

import pytest

from pyspa_wasm import CalendarTime, SpaRangeError, spa
from pyspa_wasm.nrel import NrelEngine
from support import SOLAR_SPA, needs_nrel


@pytest.fixture(scope="module")
def nrel():
    return NrelEngine(SOLAR_SPA)


def test_it_has_our_signature():
    theirs = list(inspect.signature(NrelEngine.spa).parameters.values())[1:]
    assert theirs == list(inspect.signature(spa).parameters.values())


@needs_nrel
@pytest.mark.parametrize("function", [3, 0, 1, 2])
@pytest.mark.parametrize("latitude", [40, 89])
@pytest.mark.parametrize(
    "when",
    [
        "2025-06-21T12:00:30.5",
        CalendarTime(1000, 2, 29, 12),
        datetime(1500, 3, 10, 12, tzinfo=timezone.utc),
        "-1999-01-01T12:00",
    ],
)
def test_it_gives_our_results(nrel, when, latitude, function):
    options = {"timezone": "America/New_York", "slope": 20, "function": function}
    expected = spa(when, latitude, -74, **options)
    found = nrel.spa(when, latitude, -74, **options)
    assert found == pytest.approx(expected, abs=1e-6, nan_ok=True)


@needs_nrel
@pytest.mark.parametrize(
    ("fields", "options", "code"),
    [
        ((2025, 2, 30), {}, 3),
        ((2025, 2, 3), {"delta_t": 8001}, 7),
        ((2025, 2, 3), {"slope": math.nan}, 14),
    ],
)
def test_its_refusals(nrel, fields, options, code):
    with pytest.raises(SpaRangeError) as caught:
        nrel.spa(CalendarTime(*fields), 0, 0, timezone=0, **options)
    assert caught.value.code == code


@needs_nrel
@pytest.mark.parametrize(("clock", "code"), [((24, 1, 0), 5), ((24, 0, 1), 6), ((25, 0, 0), 4)])
def test_our_codes_past_hour_24_are_nrels(nrel, clock, code):
    row = (2025, 1, 1, *clock, 0, 0, 0, 0, 1000, 10, 0, 67, 0, 0, 0.5, 0)
    assert nrel._module.calculate(row)[-1] == code


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ({"name": "other", "version": "3.0.0"}, "not the folder of the npm package"),
        ({"name": "solar-spa", "version": "9.1.0"}, "solar-spa 9.1.0, an unknown version"),
        ({"name": "solar-spa", "version": "3.0.0"}, "missing or damaged"),
    ],
)
def test_a_wrong_folder_is_explained(tmp_path, manifest, message):
    (tmp_path / "package.json").write_text(json.dumps(manifest))
    with pytest.raises(ValueError, match=f"{message}.*npm install solar-spa@3.0.0"):
        NrelEngine(tmp_path)
