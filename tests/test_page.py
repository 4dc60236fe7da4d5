"""The calculator page in Chromium, against Python's numbers."""

import datetime as dt
import json
import re
import shutil
import subprocess
import sys
import urllib.request

import pytest

from command import run
from pyspa_wasm import position, sun_events
from support import ROOT, needs_npm


@pytest.fixture(scope="module")
def url():
    command = [sys.executable, "-m", "pyspa_wasm", "web", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        server.terminate()


def test_it_serves_what_it_exports_and_nothing_else(url, tmp_path):
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    run("web --export", tmp_path)
    assert len(list(tmp_path.iterdir())) == 6
    for file in tmp_path.iterdir():
        assert fetch(url + file.name).read() == file.read_bytes()
    with pytest.raises(OSError, match="404"):
        fetch(url + "server.py")


@needs_npm
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page(url):
    command = ["node", ROOT / "tests" / "js" / "page.mjs", shutil.which("chromium"), url]
    seen = json.loads(subprocess.check_output(command))
    assert seen["faults"] == [] and all(request.startswith(url) for request in seen["requests"])
    place, zone = (39.74, -105.18), "America/Denver"
    for state, time in (("denver", "09:30"), ("later", "09:31")):
        sun, rows = position(f"2025-09-22 {time}", *place, timezone=zone), seen[state]["rows"]
        assert rows["Zenith angle"] == f"{sun.zenith:.2f}°"
        assert rows["Azimuth, from north"] == f"{sun.azimuth:.2f}°"
    for name, horizon in (("Sunset", None), ("Nautical dusk", "nautical")):
        sunset = sun_events("2025-09-22", *place, timezone=zone, horizon=horizon).sunset
        assert rows[name] == f"{sunset + dt.timedelta(seconds=0.5):%H:%M:%S}"
    assert seen["polar"]["kind"].startswith("Polar night") and seen["polar"]["overflow"] <= 0
    assert seen["skipped"]["errors"] == ["time-error"]
    assert seen["bad"]["errors"] == ["lat-error", "lon-error", "zone-error", "date-error"]
    assert (seen["bad"]["hidden"], seen["bad"]["images"]) == (True, 0)
