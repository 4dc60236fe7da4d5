"""Skyline.read, and the commands that take a skyline."""

import datetime as dt
import json

import matplotlib
import pytest

from command import refusal, run
from pyspa_wasm import Skyline, crossings, plot
from support import ROOT

HILLS = Skyline([0, 90, 180, 270, 360], [9.5, 20, 4.5, 0, 9.5])
FROM_SOUTH = [(-180, 9.5), (-90, 20), (0, 4.5), (90, 0), (180, 9.5)]
PVGIS = (
    "Latitude (deg.): 45.000\r\nLongitude (deg.): "
    "8.000\r\n\r\nA\t\tH_hor\t\tA_sun(w)\t\tH_sun(w)\r\n"
    + "".join(f"{a:.1f}\t\t{h:.1f}\t\t-180.0\t\t0.0\r\n" for a, h in FROM_SOUTH)
    + "\r\nA: Azimuth (0 = S, 90 = W, -90 = E) (degree)\r\nH_hor: Horizon height (degree)\r\n"
)


@pytest.fixture
def saved(tmp_path):
    def save(content):
        (tmp_path / "hills").write_bytes(
            content if isinstance(content, bytes) else content.encode()
        )
        return tmp_path / "hills"

    return save


@pytest.mark.parametrize(
    ("content", "zero"),
    [
        (PVGIS, None),
        (PVGIS.encode("utf-16"), None),
        (PVGIS.replace("\t\t", ";").replace(".", ","), None),
        (
            json.dumps(
                {"outputs": {"horizon_profile": [{"A": a, "H_hor": h} for a, h in FROM_SOUTH]}}
            ),
            None,
        ),
        ("9.5\n20\n4.5\n0\n", None),
        ("9,5\n20\n4,5\n0\n", None),
        ("9.5,20,4.5,0", None),
        ("9.5\r\n20\r\n4.5\r\n0\x1a", None),
        ("-180 9.5\n-90  20\n  0 4.5\n 90 0\n", "south"),
        ("\ufeffHeight;Azimuth\n9,5;0\n20;90\n\n4,5;180\n0;270", "north"),
        (
            "Site 7\nname,Azimuth (from north),Elevation (°)\n"
            "a,0,9.5\nb,90°,20\nc,180,4.5\nd,270,0".encode("cp1252"),
            None,
        ),
    ],
)
def test_files_as_people_save_them(saved, content, zero):
    around = range(0, 360, 15)
    found = Skyline.read(saved(content), azimuth_from=zero)
    assert found.altitude_at(around) == pytest.approx(HILLS.altitude_at(around))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("azimuth,height\n0,3\n90,4", "north or south"),
        ("-180 3\n179 4", "north or south"),
        ("3\nNaN\n4", "line 2"),
        ("3\n4\nhill\n4", "line 3"),
        ("A,H_hor\n0,3\n90,91", "line 3"),
        ("A,H_hor\n0,3\n90,", "line 3"),
        ("1\n" * 3601, "line 3601"),
        (b"\x00\x01PVsyst", "PVsyst"),
        ("", "no lines"),
        ("A,H_hor\nn/a,3\n90,4", "line 2"),
        ("3\n4\n\n5\n6", "line 3"),
        ("azimuth,height\n10,\n20,", "1 column"),
        ("height,A\n,10\n,20\n,30", "1 column"),
        ("1\n" * 2_000_001, "over 4 MB"),
    ],
    ids=range(14),
)
def test_refusals(saved, content, words):
    with pytest.raises(ValueError, match=words):
        Skyline.read(saved(content))


def test_an_unknown_zero_is_refused(saved):
    with pytest.raises(ValueError, match=r'azimuth_from is .east.; it must be "north" or "south"'):
        Skyline.read(saved("1\n2\n3"), azimuth_from="east")


def test_the_commands(saved):
    path, place = saved(PVGIS), "--lat 46.6 --lon 7.9 --tz 1"
    expected = crossings("2025-03-01", "2025-03-02", 46.6, 7.9, timezone=1, skyline=HILLS)
    rows = json.loads(
        run(f"crossings {place} --date 2025-03-01 --format json --skyline", path).text
    )
    assert [(row["time"][:16], row["rising"]) for row in rows] == [
        (time.isoformat()[:16], rising) for time, rising in expected
    ]
    day = run(f"sunlight {place} --time 2025-03-01 --interval 1d --label start --skyline", path)
    seconds = (expected[1].time - expected[0].time).total_seconds()
    assert day.floats("sunlit_fraction") == pytest.approx([seconds / 86400], abs=1e-6)
    south = run("crossings --lat 60.17 --lon 24.94 --tz 3 --date 2022-09-04 --azimuth 180")
    assert south.floats("altitude") == pytest.approx([36.96], abs=0.01)  # NOAA's calculator
    civil = run(f"crossings {place} --date 2025-03-01 --horizon civil").rows
    assert (
        civil[0]["time"]
        == run(f"events {place} --date 2025-03-01 --twilight").rows[0]["civil_dawn"]
    )
    assert "only one" in refusal(f"crossings {place} --azimuth 3 --skyline", path)
    assert "not both" in refusal(f"crossings {place} --horizon 3 --skyline", path)
    for picture in ("sun-path", "daylight"):
        run(f"plot {picture} {place}", "-o", f"{path}.svg", "--skyline", path)
        assert ("skyline" if picture == "sun-path" else "shaded") in path.with_suffix(
            ".svg"
        ).read_text("utf-8")


def test_the_pictures_shade_what_is_hidden():
    matplotlib.use("Agg")
    wall = Skyline([0, 0, 180, 180], [0, 80, 80, 0])  # the eastern half of the sky
    ax = plot.sun_path(46.6, 0, timezone=0, year=2025, projection="cartesian", skyline=wall)
    (outline,) = next(c for c in ax.collections if c.get_gid() == "skyline").get_paths()
    assert outline.contains_points([(90, 40), (270, 40)]).tolist() == [True, False]
    ax = plot.daylight(46.6, 0, timezone=0, year=2025, skyline=wall)
    shade = ax.collections[-1].get_paths()[0]
    assert shade.contains_points([(100, 2), (100, 10), (100, 14)]).tolist() == [False, True, False]
    matplotlib.pyplot.close("all")


@pytest.mark.parametrize(
    ("name", "flags", "said", "times"),
    [
        ("anticlockwise.csv", "", "from north-anticlockwise", ["08:33:26", "16:54:44"]),
        ("remark.txt", "", "from north.", ["06:47:40", "16:29:28"]),
        ("radians.csv", "--azimuth-from east-anticlockwise", "radians", ["08:11:40", "17:11:42"]),
    ],
)
def test_a_convention_is_read_rightly_and_named(name, flags, said, times):
    path = ROOT / "tests" / "data" / "faulty_files" / f"skyline_{name}"
    out = run(
        f"crossings --lat 46 --lon 8 --timezone UTC --date 2025-03-20 {flags} --skyline", path
    )
    # The times are the first after each crossing on a grid of two seconds, from pvlib.
    for row, time in zip(out.rows, times, strict=True):
        late = dt.datetime.fromisoformat(f"2025-03-20T{time}+00:00") - dt.datetime.fromisoformat(
            row["time"]
        )
        assert 0 <= late.total_seconds() <= 2
    assert said in out.notes


@pytest.mark.parametrize(
    ("remark", "azimuth"),
    [
        ("Azimuth from south, counter-clockwise", 150),
        ("0 = S, 90 = E", 150),
        ("south=0, east positive", 150),
        ("0 = S, east negative", 210),
        ("0 = N, 90 = W", 330),
        ("azimuth CCW from east", 60),
        ("Seen from north gate. Azimuth from south", 210),
        ("Taken from south terrace", None),
        ("Photos from the north", None),
        ("azimuth from east", None),
        ("azimuth from west, clockwise", None),
        ("0 = N, 90 = E, anticlockwise", None),
        ("0 = N, 0 = S", None),
    ],
)
def test_only_plain_words_give_a_convention(remark, azimuth, saved):
    path = saved(f"# {remark}\n30,12\n")
    if azimuth is None:
        with pytest.raises(ValueError, match="azimuth_from"):
            Skyline.read(path)
    else:
        assert Skyline.read(path) == Skyline([azimuth], [12])


def test_radians_are_converted_or_asked_about(saved):
    found = Skyline.read(saved("azimuth (rad),height (rad)\n3.14159265,0.5"), azimuth_from="north")
    assert (*found.azimuths, *found.altitudes) == pytest.approx((180, 28.64789))
    with pytest.raises(ValueError, match="speaks of radians"):
        Skyline.read(saved("# heights in radians\n90,0.5"), azimuth_from="north")


SHARED = ROOT / "tests" / "data" / "skylines"
WINTER_DAY = "crossings --lat 46.6 --lon 7.9 --timezone UTC --date 2025-12-21"
HILL = "0,5\n90,40\n180,10\n270,0\n"


@pytest.mark.parametrize(
    ("name", "flags"), [("east_positive", ""), ("title", "--azimuth-from north")]
)
def test_remarks_about_the_site_do_not_turn_the_skyline(name, flags):
    first = run(f"{WINTER_DAY} {flags} --skyline", SHARED / f"{name}.csv").rows[0]
    assert first["time"][11:16] == "09:57"  # from positions, sampled each second


@pytest.mark.parametrize(
    "above",
    [
        "Horizon at station RAD-1",
        "Station RAD-1, summer",
        "S 33.9, W 70.7",
        "# 46.6 N, 7.9 (east positive)",
        "# UTC offset 1, positive to the east",
        "azimuth,height\n-,-",
        "azimuth,height\n(deg),(deg)",
        "azimuth,height\n==========",
    ],
)
def test_titles_and_rules_above_the_points(above, saved):
    found = Skyline.read(saved(f"# 0 = N\n{above}\n{HILL}"))
    assert found == Skyline([0, 90, 180, 270], [5, 40, 10, 0])


@pytest.mark.parametrize(
    "header",
    [
        *(
            "azimuth,height (m)",
            "azimuth,height_ft",
            "azimuth,height\ndeg,m",
            "azimuth (gon),height",
        ),
        *("azimuth,zenith angle", "azimuth,Zenit", "azimuth,horizon [%]", "azimuth,tan(angle)"),
    ],
)
def test_a_heading_in_another_measure_is_refused_by_name(header, saved):
    with pytest.raises(ValueError, match=r"its heading '.*(azimuth|height|[Zz]enit|horizon|angle)"):
        Skyline.read(saved(f"{header}\n{HILL}"), azimuth_from="north")


def test_a_heading_that_can_be_read_is_preferred(saved):
    path = saved("azimuthRad,height (m),horizon angle\n3.14159265,250,12")
    found = Skyline.read(path, azimuth_from="north")
    assert (*found.azimuths, *found.altitudes) == pytest.approx((180, 12))


def test_a_point_that_steps_back_is_named_by_its_line():
    notes = run(f"{WINTER_DAY} --azimuth-from north --skyline", SHARED / "traced.hrz").notes
    assert "line 6" in notes and "first | second" not in notes


@pytest.mark.parametrize(("name", "cell"), [("", ""), (",horizon_distance", ",1500.0")])
def test_the_forms_of_r_horizon(name, cell, saved):
    path = saved(f"azimuth,horizon_height{name}\n0,0.5{cell}\n90,1.25{cell}")
    with pytest.raises(ValueError, match=r'"east-anticlockwise", or "north" if it was run with -c'):
        Skyline.read(path)
    with pytest.warns(UserWarning, match="read as radians"):
        found = Skyline.read(path, azimuth_from="east-anticlockwise")
    assert found.altitude_at([90, 0]) == pytest.approx([28.64789, 71.61972])
    with pytest.warns(UserWarning, match="read as degrees"):
        assert Skyline.read(path, azimuth_from="north") == Skyline([0, 90], [0.5, 1.25])
