"""One set of skyline files, for Python's reader and the page's."""

import json
import subprocess
import warnings

import numpy as np
import pytest

from pyspa_wasm import Skyline
from support import ROOT, needs_node

LINES = (ROOT / "tests/data/skylines/both_readers.jsonl").read_text("utf-8").splitlines()
CASES = {case["name"]: case for case in map(json.loads, LINES)}


def content(case):
    return case["text"].encode(case.get("encoding", "utf-8"))


def check(case, points=None, warning="", refused=""):
    assert case.get("refused", "") in refused and bool(refused) == ("refused" in case)
    assert case.get("warning", "") in warning and bool(warning) == ("warning" in case)
    if not refused:
        around = sorted([azimuth % 360, altitude] for azimuth, altitude in points)
        assert np.array(around) == pytest.approx(np.array(case["points"]), abs=1e-6)


@pytest.mark.parametrize("name", CASES)
def test_in_python(name, tmp_path):
    case, path = CASES[name], tmp_path / "hills"
    path.write_bytes(content(case))
    with warnings.catch_warnings(record=True) as given:
        warnings.simplefilter("always")
        try:
            found = Skyline.read(path, azimuth_from=case.get("azimuth_from"))
        except ValueError as error:
            return check(case, refused=str(error))
    points = zip(found.azimuths, found.altitudes, strict=True)
    check(case, points, "".join(str(warning.message) for warning in given))


@pytest.fixture(scope="module")
def on_the_page():
    folder = (ROOT / "pyspa_wasm" / "_web").as_uri()
    files = [[list(content(case)), case.get("azimuth_from", "north")] for case in CASES.values()]
    script = f"""
        import {{ decoded }} from "{folder}/table.mjs";
        import {{ readSkyline }} from "{folder}/skyline.mjs";
        console.log(JSON.stringify({json.dumps(files)}.map(([bytes, chosen]) => {{
            try {{
                const found = readSkyline(decoded(Uint8Array.from(bytes)), chosen);
                const points = found.azimuths.map((azimuth, n) => [azimuth, found.altitudes[n]]);
                return {{ points, warning: found.warning }};
            }} catch ({{ message }}) {{
                return {{ refused: message }};
            }}
        }})));
    """
    printed = subprocess.check_output(["node", "--input-type=module"], input=script.encode())
    return dict(zip(CASES, json.loads(printed), strict=True))


@needs_node
@pytest.mark.parametrize("name", CASES)
def test_on_the_page(name, on_the_page):
    check(CASES[name], **on_the_page[name])
