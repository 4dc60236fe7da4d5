"""The page shows no result for an input that nobody gave, in Chromium and in Firefox."""

import json
import math
import shutil
import subprocess
import threading

import pytest

from pyspa_wasm import Skyline, crossings, position
from pyspa_wasm._validation.javascript import _FIREFOX_SETTINGS
from pyspa_wasm._web.server import calculator, server
from support import ROOT, needs_npm

pytestmark = needs_npm
PLACE = 46.6, 7.9
BROWSERS = {
    "chrome": ("chromium", {"args": ["--no-sandbox", "--no-proxy-server", "--lang=en-US"]}),
    "firefox": ("firefox-esr", {"extraPrefsFirefox": _FIREFOX_SETTINGS}),
}
PVGIS = "Latitude (deg.): 46.600\n\nA\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\t\tA_sun(s)\t\tH_sun(s)\n"
PVGIS += "".join(
    f"{7.5 * n - 180}\t\t{n % 9 + 6}.5" + "\t\t-180.0000" * 4 + "\n" for n in range(49)
)
FILES = {
    "south.csv": "Azimuth (0 = S),Height\n-90,5.5\n0,25\n90,9\n",
    "large.csv": "0,1\n" * 1_100_000,
    "empty.csv": "",
    "pvgis.txt": PVGIS,
    "long.csv": "".join(f"{n / 4},{n % 7}.125\n" for n in range(1440)),
}


def visit(kind, folder):
    program, settings = BROWSERS[kind]
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    for name, text in FILES.items():
        (folder / name).write_text(text, "utf-8")
    with server(calculator()) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        url = f"http://127.0.0.1:{site.server_port}/"
        script = ROOT / "tests" / "js" / "mistakes.mjs"
        command = ["node", script, kind, shutil.which(program), json.dumps(settings), url, folder]
        try:
            return json.loads(subprocess.check_output(command, timeout=300))
        finally:
            site.shutdown()


def zenith(time):
    return f"{position(time, *PLACE).zenith:.2f}°"


def check_times(seen):
    for state in (seen[name] for name in ("badTime", "afterBadTime", "reopenedBadTime")):
        assert (
            list(state["said"]) == ["typed-time-error"] and state["fields"]["typed-time"] == "25:00"
        )
        assert (
            "Altitude" not in state["rows"] and "Sunrise" in state["rows"] and not state["shadow"]
        )
    assert seen["midnight"]["rows"]["Zenith angle"] == zenith("2025-12-21T23:00Z")
    assert seen["seconds"]["rows"]["Zenith angle"] == zenith("2025-12-21T13:30:15Z")
    assert "picker-error" in seen["badDate"]["said"] and not seen["badDate"]["rows"]
    assert not seen["mendedDate"]["said"] and seen["mendedDate"]["fields"]["picker"] == "2026-02-28"
    assert seen["now"]["rows"]["Zenith angle"] == zenith("2025-10-26T01:30Z")


def check_skylines(seen):
    hills = Skyline([90, 180, 270], [5.5, 25, 9])
    passes = crossings("2025-12-21", "2025-12-22", *PLACE, skyline=hills, timezone=1)
    seconds = sum((time.timestamp() * (-1 if rising else 1)) for time, rising in passes)
    for name in ("fromSouth", "large", "empty", "chosenAgain"):
        assert seen[name]["rows"]["Direct sun in all"] == "{} h {} min".format(
            *divmod(round(seconds / 60), 60)
        )
    assert "large.csv is over 4 MB" in seen["large"]["said"]["skyline-file-error"]
    assert "empty.csv is empty" in seen["empty"]["said"]["skyline-file-error"]
    assert not seen["removed"]["said"] and "Direct sun in all" not in seen["removed"]["rows"]
    assert seen["reopenedPvgis"]["rows"] == seen["pvgis"]["rows"] and "Sun" in seen["pvgis"]["rows"]
    assert "too long" in seen["long"]["said"]["skyline-warning"]
    assert "Line 3" in seen["badLine"]["said"]["skyline-error"]
    assert "Direct sun in all" not in seen["badLine"]["rows"]
    assert "Line 1: the height must be" in seen["tooHigh"]["said"]["skyline-error"]
    released = seen["releasedAddress"]["rows"]
    assert released["Direct sun in all"] == seen["fromSouth"]["rows"]["Direct sun in all"]
    assert (released["ΔT in use"], seen["thousands"]["rows"]["ΔT in use"]) == ("100 s", "1600 s")


def check_places(seen):
    assert "52.2233° N, 7.9° E" in seen["minutes"]["texts"]["place"]
    assert "Europe/Zurich, UTC+01:00" in seen["start"]["texts"]["heading"]
    assert not seen["start"]["said"] and "46.6° N, 7.9° E" in seen["start"]["title"]
    assert not seen["moscow"]["said"]  # an hour and a half from Zurich's clock
    assert "Solar noon is at 15:" in seen["rio"]["said"]["zone-warning"]
    assert seen["slid"]["fields"]["typed-time"] == "12:05"
    views = [(state["fields"]["lat"], state["fields"]["date"]) for state in seen["back"]]
    assert views == [(lat, "2025-12-21") for lat in ("55.76", "52 13.4", "46.6")]
    assert seen["back"][-1]["rows"] == seen["start"]["rows"]
    assert {"UTC", "Asia/Kolkata", "Europe/Kyiv"} <= set(seen["zones"])
    assert seen["fileName"] == "sun-2025-46.6N-7.9E.csv"


def check_shadows(seen):
    sun = position("2025-06-21T07:00Z", *PLACE)
    rows = seen["shadow"]["rows"]
    assert rows["Shadow's length"] == f"{1.8 * math.tan(math.radians(sun.zenith)):.2f} m"
    assert rows["Shadow's direction"] == f"{sun.azimuth + 180:.2f}° west"
    ends = (seen[name]["shadow"].split("L")[1].split(",") for name in ("shadow", "laterShadow"))
    assert [float(east) > 0 for east, _ in ends] == [False, True]
    assert list(seen["badHeight"]["said"]) == ["height-error"] and not seen["badHeight"]["shadow"]
    assert seen["noShadow"]["rows"]["Shadow"] == "none the sun is down"


def check_the_phone(seen):
    phone = seen["phone"]
    assert phone["position"][1] - phone["slider"][0] < 640
    assert min(bottom - top for top, bottom in (phone["slider"], phone["now"])) >= 44
    assert phone["cleared"] == pytest.approx(phone["withError"], abs=1)
    assert seen["touched"]["fields"]["typed-time"] == "10:00" and not seen["touched"]["said"]


@pytest.mark.parametrize("kind", BROWSERS)
def test_a_new_users_mistakes(kind, tmp_path):
    seen = visit(kind, tmp_path)
    assert seen["faults"] == []
    for check in (check_times, check_skylines, check_places, check_shadows, check_the_phone):
        check(seen)
