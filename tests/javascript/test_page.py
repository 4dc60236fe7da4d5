"""The calculator page in Chromium, against Python's numbers."""

import csv
import datetime as dt
import io
import json
import re
import shutil
import subprocess
import sys
import urllib.request

import pytest

from command import run
from pyspa_wasm import Skyline, crossings, position, sun_events
from support import ROOT, needs_node, needs_npm


@pytest.fixture(scope="module")
def url():
    command = [sys.executable, "-m", "pyspa_wasm", "web", "--port", "0"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield re.search(r"http://127\.0\.0\.1:\d+/", server.stdout.readline())[0]
        server.terminate()


def test_it_serves_what_it_exports_and_nothing_else(url, tmp_path):
    fetch = urllib.request.build_opener(urllib.request.ProxyHandler({})).open
    run("web --export", tmp_path)
    texts = [file.read_text("utf-8") for file in tmp_path.glob("*.mjs")]
    imported = set(re.findall(r'"\./([\w.]+)"', "".join(texts)))
    assert {file.name for file in tmp_path.iterdir()} == imported | {
        "index.html",
        "style.css",
        "page.mjs",
    }
    for file in tmp_path.iterdir():
        assert fetch(url + file.name).read() == file.read_bytes()
    with pytest.raises(OSError, match="404"):
        fetch(url + "server.py")


def seen_in_chromium(script, url):
    command = ["node", ROOT / "tests" / "js" / script, shutil.which("chromium"), url]
    seen = json.loads(subprocess.check_output(command))
    assert seen["faults"] == [] and all(request.startswith(url) for request in seen["requests"])
    return seen


@needs_npm
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_page(url):
    seen = seen_in_chromium("page.mjs", url)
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


@needs_npm
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_the_controls(url):
    seen = seen_in_chromium("controls.mjs", url)

    def fields(state, *names):
        return [seen[state]["fields"][name] for name in names]

    assert fields("pasted", "lat", "lon") == ["35.6812", "139.7671"]
    assert "about 9 hours away" in seen["pasted"]["said"]["zone-warning"]
    paris = 48 + 51.5 / 60, 2 + 17 / 60 + 40 / 3600
    day, rows = sun_events("2025-06-21", *paris, timezone=1), dict(seen["typed"]["rows"])
    assert seen["typed"]["said"] == {} and rows["ΔT in use"] == "67 s"
    assert rows["Azimuth of sunset"] == f"{day.sunset_azimuth:.2f}°"
    sun = position("2024-02-29T16:15Z", *paris)
    assert dict(seen["picked"]["rows"])["Zenith angle"] == f"{sun.zenith:.2f}°"
    assert fields("located", "zone", "date", "typed-time") == ["Asia/Tokyo", "2025-03-02", "08:30"]

    ridge = Skyline(range(0, 360, 30), [9, 16, 27, 33, 30, 21, 12, 22, 29, 31, 24, 14])
    passes = crossings("2025-12-21", "2025-12-22", 46.6, 7.9, skyline=ridge, timezone=1)
    lit = " to ".join(f"{time + dt.timedelta(seconds=0.5):%H:%M:%S}" for time, _ in passes)
    spans = [row for row in seen["valley"]["rows"] if row[0] in ("Sun", "Shade")]
    assert [name for name, _ in spans] == ["Shade", "Sun", "Shade"] and spans[1][1] == lit
    assert seen["valley"]["hills"] == 1

    year = "events --lat 46.6 --lon 7.9 --tz Europe/Zurich --start 2025-01-01 --end 2026-01-01"
    saved = csv.DictReader(io.StringIO(seen["csv"]))
    for ours, expected in zip(saved, run(year).rows, strict=True):
        assert list(ours) == list(expected)
        assert list(ours.values())[:6] == list(expected.values())[:6]

    by_date = {row["date"]: row for row in csv.DictReader(io.StringIO(seen["csv"]))}
    assert dict(seen["valley"]["rows"])["Sunrise"] == by_date["2025-12-21"]["sunrise"][11:19]

    assert min(seen["contrast"]) >= 4.5 and seen["phone"]["overflow"] <= 0
    assert list(seen["phone"]["said"]) == ["typed-time-error", "zone-warning"]
    assert fields("abbreviated", "zone") == ["America/Los_Angeles"]
    assert "PST has more than one meaning" in seen["abbreviated"]["said"]["zone-warning"]
    said = seen["bad"]["said"]
    assert list(said) == ["zone-error", "skyline-error", "delta_t-error"]
    assert "more than one meaning" in said["zone-error"] and seen["bad"]["images"] == 0


def in_module(name, function, cases):
    module = (ROOT / "pyspa_wasm" / "_web" / name).as_uri()
    script = f"""import {{ {function} as read }} from "{module}";
        const attempt = (given) => {{ try {{ return read(...given) }} catch {{ return null }} }};
        console.log(JSON.stringify({json.dumps(cases)}.map(attempt)));"""
    return json.loads(subprocess.check_output(["node", "--input-type=module", "-e", script]))


@needs_node
def test_pasted_coordinates():
    pairs = {
        "48.8584,2.2945": ["48.8584", "2.2945"],
        "(-33.87, 151.21)": ["-33.87", "151.21"],
        "48,8584; 2,2945": ["48,8584", "2,2945"],
        "48,8584 2,2945": ["48,8584", "2,2945"],
        "74.006 W 40.71 N": ["40.71 N", "74.006 W"],
        "N 48° 51.5' E 2° 17.7'": ["N 48° 51.5'", "E 2° 17.7'"],
        "48,8584": None,
        "48 51 30": None,
        "151.21, -33.87": None,
    }
    assert in_module("coordinates.mjs", "splitPair", [[p] for p in pairs]) == list(pairs.values())
    angles = {"33°52′12″S": -33.87, "-0 30": -0.5, "33,87": 33.87}  # noqa: RUF001
    angles |= dict.fromkeys(["-33 S", "33 E", "33 61", "33.5 30", "91"])
    found = in_module("coordinates.mjs", "readCoordinate", [["lat", text] for text in angles])
    assert found == pytest.approx(list(angles.values()))


@needs_node
def test_skylines_as_text():
    east_and_west = [90, 270], [5.5, 9]
    texts = [
        ("90, 5.5\n270, 9", "north"),
        ("Hills\nazimuth;height\n-90;5,5\n90;9\n", "south"),
        ("A\t\tH_hor\t\tA_sun\n-90.0\t\t5.5\t\t1\n90.0\t\t9\t\t2\n\nA: Azimuth", "north"),
        ('[{"A": -90, "H_hor": 5.5}, {"A": 90, "H_hor": 9}]', "north"),
        ("90,5.5\n180,n/a\n270,9", "north"),
        ("9,5\n3,2\n7,1\n4,4", "north"),
    ]
    found = in_module("skyline.mjs", "readSkyline", texts)
    points = [one and (one["azimuths"], one["altitudes"]) for one in found]
    assert points == [east_and_west] * 4 + [None] * 2


@needs_node
@pytest.mark.filterwarnings("ignore:The skyline's heights")
def test_the_page_reads_a_skyline_as_the_command_line_does(tmp_path):
    rows = "30,12\n120,5\n200,8\n"
    remarks = [
        "0 = S",
        "0 = S, 90 = E",
        "south=0, east positive",
        "Azimuth CCW from east",
        "azimuth counter-clockwise from north",
        "Taken from south terrace. Compass bearings",
        "azimuth from west",
        "0 = N, 0 = S",
        "0 = N. Heights in radians",
    ]
    texts = [f"# {remark}\n{rows}" for remark in remarks]
    headers = [
        "Azimuth (0 = S),Height",
        '"Azimuth (0 = S, 90 = W)",Height',
        "Site 12\nazimuth from south,alt",
        "azimuth from north,slope angle (%)",
    ]
    texts += [f"{header}\n{rows}" for header in headers]
    texts += [
        f"# 0 = N\n{rows}{last}" for last in ("W, 8", "W 8", "270, x", "270,95", "End of file")
    ]
    texts += [f"# 0 = N\n{first}\n{rows}" for first in ("N, 8", "1O, 8", "l0,8")]
    texts += [
        "height,azimuth from south\n12,30\n5,120",
        "azimuth from north (rad);h (rad)\n1;0,5",
        "9\n27\n30",
        "9,27,30,4",
        '[{"A": -90, "H_hor": 5.5}]',
        '[{"A": -90}]',
    ]
    texts += [path.read_text("utf-8") for path in sorted(ROOT.glob("tests/data/*/skyline_*"))]
    on_the_page = in_module("skyline.mjs", "readSkyline", [[text, "north"] for text in texts])
    assert 10 < on_the_page.count(None) < len(texts) - 15
    for text, found in zip(texts, on_the_page, strict=True):
        (tmp_path / "hills").write_text(text, "utf-8")
        if found is None:
            with pytest.raises(ValueError, match="hills: "):
                Skyline.read(tmp_path / "hills")
        else:
            ours, theirs = (
                Skyline(found["azimuths"], found["altitudes"]),
                Skyline.read(tmp_path / "hills"),
            )
            assert ours.azimuths + ours.altitudes == pytest.approx(
                theirs.azimuths + theirs.altitudes
            )
