"""Weather, logger and track files: what they say is used, and no time or place is halved."""

import csv
import datetime as dt
import gzip
import io
import json
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pvlib
import pytest

from command import AT, READ, assert_at, refusal, run
from pyspa_wasm import sun_events, sunlight
from support import ROOT, read_csv

FILES = ROOT / "tests" / "data" / "files"
CASES = read_csv(FILES / "expected.csv")


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_first_row_of_each_kind_of_file(case):
    line = f"position --fields true_zenith,azimuth {case['flags']} --input", FILES / case["file"]
    if case["must_be"] != "right":
        assert "--" in refusal(*line)
        return
    out = run(*line)
    assert len(out.rows) == int(case["rows"])
    for name in ("true_zenith", "azimuth"):
        assert out.floats(name)[0] == pytest.approx(float(case[name]), abs=1e-4)
    assert ("sunlight is probably" in out.notes) == bool(case["label"])
    line = f"sunlight --fields mean_cos_zenith {case['flags']} --input", FILES / case["file"]
    if not case["label"]:
        assert "--label" in refusal(*line)
        return
    place = float(case["latitude"]), float(case["longitude"])
    interval = {"interval": case["interval"], "label": case["label"], "fields": "mean_cos_zenith"}
    expected = sunlight(case["time"], *place, **interval).mean_cos_zenith
    assert run(*line).floats("mean_cos_zenith")[0] == pytest.approx(expected, abs=1e-7)


@pytest.mark.parametrize(
    ("file", "way"),
    [
        ("ditto_marks.tsv", "--no-quotes"),
        ("hhmm_unpadded.csv", "--time-format '%Y-%m-%d %H%M'"),
        ("yymmdd_packed.csv", "--time-format %y%m%d%H%M%S"),
    ],
)
def test_a_refusal_names_a_way_that_works(file, way):
    (case,) = (case for case in CASES if case["file"] == file)
    line = f"position {case['flags']}"
    assert way.split()[0] in refusal(line, "--input", FILES / file)
    out = run(f"{line} {way}", "--input", FILES / file)
    assert len(out.rows) == int(case["rows"])
    assert out.floats("azimuth")[0] == pytest.approx(float(case["azimuth"]), abs=1e-4)


@pytest.mark.parametrize(
    ("form", "date"), [("DD/MM/YY", "01/02/25"), ("m/d/yyyy", "2/1/2025"), ("yy-mm-dd", "25-02-01")]
)
def test_a_heading_states_the_order_of_its_dates(form, date):
    assert_at(run(f"{AT} --tz 0", stdin=f"Date ({form}),Time\n{date},12:00"), ["2025-02-01T12Z"])


def test_a_table_with_no_year():
    line = "position --timezone -7 --input", FILES / "pvwatts.csv"
    assert "--year" in refusal(*line)
    out = run(*line, "--year", 2021)
    assert_at(out, [f"2021-06-21T{hour}Z" for hour in (16, 17, 18)], 38.25, -104.5, elevation=1500)
    assert "totals" in out.notes
    dated = run(f"{AT} --tz 0 --year 2021 --time-format '%m/%d %H:%M'", stdin="time\n06/21 09:00")
    assert_at(dated, ["2021-06-21T09Z"])


@pytest.mark.parametrize("name", ["723170TYA.CSV", "703165TY.csv"])
def test_a_tmy3_year_as_pvlib_reads_it(name):
    path = Path(pvlib.__file__).parent / "data" / name
    data, site = pvlib.iotools.read_tmy3(path)
    air = {
        "pressure": data.pressure.where(data.pressure > 0, 1013.25),
        "temperature": data.temp_air,
    }
    place = {name: site[name] for name in ("latitude", "longitude")} | {
        "elevation": site["altitude"]
    }
    expected = sunlight(data.index, **place, **air, interval="1h", label="end")
    found = pd.read_csv(io.StringIO(run("sunlight --input", path).text))
    same = (found.iloc[:, 0].str[:5] != "02/28").to_numpy()  # pvlib moves a leap year's 24:00
    assert len(found) == 8760
    assert np.allclose(found[list(expected)][same], expected[same], rtol=0, atol=1e-8)


@pytest.mark.parametrize(
    ("file", "read", "to_stamp"),
    [("site.epw", "read_epw", "1h"), ("nsrdb.csv", "read_nsrdb_psm4", "0h")],
)
def test_other_formats_as_pvlib_reads_them(file, read, to_stamp):
    data, site = getattr(pvlib.iotools, read)(FILES / file)
    air = {
        "pressure": data.filter(regex="pressure").iloc[:, 0].to_numpy()
        / (100 if "epw" in file else 1)
    }
    air |= {"temperature": data.temp_air.to_numpy(), "elevation": site["altitude"]}
    times = list(data.index + pd.Timedelta(to_stamp))
    assert_at(
        run("position --input", FILES / file), times, site["latitude"], site["longitude"], **air
    )


def test_an_epw_file_with_four_rows_an_hour():
    head, row = (
        (FILES / "site.epw")
        .read_text("utf-8")
        .replace("PERIODS,1,1", "PERIODS,1,4")
        .split("1999,6,21,9,60")
    )
    row = row.splitlines()[0].replace("17.0", "99.9").replace("99100", "999999")
    content = head + "".join(f"1999,6,21,24,{minute}{row}\n" for minute in (15, 60))
    out = run("sunlight --input - --fields sunlit_time", stdin=content)
    assert [row["sunlit_time"][11:] for row in out.rows] == ["23:07:30+01:00", "23:52:30+01:00"]
    assert "pressure is missing in 2" in out.notes and "temperature is missing in 2" in out.notes


def test_a_flag_overrides_the_file_and_both_values_are_named():
    out = run("sunlight --lat 10 --timezone -5 --label start --interval 2h -i", FILES / "tmy3.csv")
    for words in (
        "41.25; --lat 10",
        "-06:00; --timezone UTC-05:00",
        "end; --label start",
        "1h; --interval 2h",
    ):
        assert words in out.notes
    expected = sunlight("1999-06-21T13Z", 10, -95.5, interval="2h", label="start")
    assert out.floats("azimuth")[0] == pytest.approx(expected.azimuth, abs=1e-6)


def test_gaps_in_the_weather_fall_back_and_are_counted():
    out = run("position --temperature 5 --input", FILES / "sentinel.csv")
    times = [f"2025-06-21T0{hour}Z" for hour in (4, 5, 6)]
    air = {"temperature": [5, 5, 14], "pressure": [1003.1, 1003, 1002.8], "elevation": [0, 80, 80]}
    assert_at(out, times, 52.5, 10, **air)
    assert "temperature is missing in 2 row(s), where 5 Celsius" in out.notes
    content = "time,pressure\n" + "".join(
        f"{times[0]},{cell}\n" for cell in ("999.9", "M", "0", "")
    )
    assert_at(
        run(f"{AT} --missing M,0", stdin=content), times[:1] * 4, pressure=[999.9, *[1013.25] * 3]
    )


def test_a_date_among_times_is_empty_and_counted():
    out = run("position --input", FILES / "dateonly_gbif.txt")
    assert [bool(row["zenith"]) for row in out.rows] == [True, False, True]
    assert "1 of them have a date but no time" in out.notes


@pytest.mark.parametrize(
    "content",
    [
        "date,hour,minute\n2025-06-21,15,30",
        "date,Hour,Min\n2025-06-21 00:00:00,15,30",
        "timestamp,time\n2025-06-21,15:30",
        "YY,MM,DD,hh,mm\n25,6,21,15,30",
        "year,doy,hour,minute\n2025.0,172.0,15.0,30.0",
        "Year,DOY,HHMM\n2025,172,1530",
        "Year,Month,Day,Time\n2025,6,21,15:30",
        "Year,Month,Day,Hour,Minute,Period\n2025,6,21,3,30,pm",
        "when,x,Timestamp\nP.M.,1,2025-06-21 3:30",
        "time,utc_offset\n2025-06-21 21:00,+05:30",
        "time,utc_offset\n2025-06-21 10:30,-5",
        "time,utc_offset_minutes\n2025-06-21 21:00,330",
        "time,zone\n2025-06-21 17:30,Europe/Oslo",
        "time_utc,timezone\n2025-06-21 15:30,Asia/Tokyo",
        "Time [Europe/Oslo]\n2025-06-21 17:30",
        "# Time zone: UTC+2\ntime\n2025-06-21 17:30",
        "time,x\nUTC,W/m2\n2025-06-21 15:30,3",
        "time,hour,minute\n2025-06-21 15:30,15,30",
        "time,hour,hr,period\n2025-06-21 15:30,15,120,PM",
        "Year,Month,Day,Hour,M\n2025,6,21,15,30",
        "date,time,sec\n2025-06-21,15:30,0",
        "date,Hour,Min,x,Max\n2025-06-21,15,30,1,2",
        "time\n2025-06-21T15:29:60Z",
    ],
)
def test_every_part_of_a_time_is_used(content):
    zone = "" if any(word in content for word in ("UTC", "offset", "Oslo")) else "--tz 0"
    assert_at(run(f"{AT} {zone}", stdin=content), ["2025-06-21T15:30Z"])


@pytest.mark.parametrize(
    "content",
    [
        "lat,lon,lat_ref,lon_ref\n33.5,70.5,South,West",
        "lat,a,lon,b\n-33.5,S,70.5,w",
        "lat_deg,lat_min,NS,lon_deg,lon_min,EW\n33,30,S,70,30,W",
        "lat,wind_dir,lon\n-33.5,N,-70.5",
    ],
)
def test_every_part_of_a_place_is_used(content):
    out = run(f"{READ} --time 2025-06-21T15Z", stdin=content)
    assert_at(out, ["2025-06-21T15Z"], -33.5, -70.5)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ("time,minute\n2025-06-21 15:00Z,30", "--ignore-column 'minute'"),
        ("time,sec\n2025-06-21 15:01,30", "seconds"),
        ("date,hour,min,max\n2025-06-21,15,3,9", "--ignore-column 'min'"),
        ("time,offset\n2025-06-21 15:00,-5", "--timezone-column"),
        ("time,tz\n2025-06-21 15:00,PDT", "not a time zone"),
        ("time,utc_offset\n2025-06-21 15:00,-300", "not a time zone"),
        ("time,lat,x,q\n1750521600,3,1,S", "hemisphere"),
        ("time,lat,N/S\n1750521600,-3,N", "not the hemisphere"),
        ("time\n2506211530\n2506211540", "--time-format"),
        ("time\n2025-06-21\n2025-06-22", "no time of day"),
        ("time,a\n1750521600,1\nStation B\n1750521600,2", "line 3"),
        (",".join(["time"] * 20_001), "20,000 columns"),
        ('{"time": "2025-06-21T15Z"}\n[1]', "line 2"),
        ('{"time": "2025-06-21T15Z"}\n{"time": "noon"}', "line 2"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "b">]><gpx>&a;</gpx>', "entities"),
        (gzip.compress(b"time\n1750521600\n" * 9)[:-9], "cut short"),
    ],
    ids=range(16),
)
def test_what_cannot_be_used_stops_the_run(content, words):
    assert words in refusal(f"{AT} --tz 0", stdin=content)


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("Total,7", "totals"),
        ("Exported by the roof logger", "footer"),
        ("\nLegend, a and b\nmore", "footer"),
        ("\ndate,rain\n2025-06-21,3", "second table"),
        ("\nname,count\n7,3,1", "second table"),
        ("# end", "comment"),
    ],
)
def test_what_is_not_data_is_left_out_with_a_note(rest, words):
    rows = "2025-06-21T04:00Z,82000\n"
    out = run(AT, stdin=f"time,pressure\n,[Pa]\n{rows}time,pressure\n{rows}{rest}\n")
    assert_at(out, ["2025-06-21T04Z"] * 2, pressure=820)
    assert all(part in out.notes for part in (words, "units", "repeated header"))


def test_a_minimum_is_no_minute_and_a_row_without_a_time_is_no_footer():
    out = run(
        AT, stdin="site,time,min,max\na,2025-06-21 15:00Z,3,9\nMast B,,,\nc,2025-06-21 16:00Z,4,9"
    )
    assert_at(out, ["2025-06-21T15Z", "NaT", "2025-06-21T16Z"])


def test_the_header_can_be_named_by_its_line():
    content = "time,lat,lon\nwhen,x\n2025-06-21T04:00Z,1"
    assert_at(run(f"{AT} --header-line 2 --time-column when", stdin=content), ["2025-06-21T04Z"])


@pytest.mark.parametrize("form", ["csv", "json", "jsonl", "parquet"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_our_own_tables_read_back(form, pack, tmp_path):
    span = "--start 2025-10-26 --end 2025-10-27 --tz Europe/Oslo --step 1h30m"
    run(f"position --lat 50 --lon 4 {span} --format {form} -o", tmp_path / "table")
    out = run(AT, stdin=pack((tmp_path / "table").read_bytes()))
    assert len(out.rows) == 17
    assert out.floats("zenith_2") == out.floats("zenith")


def test_json_lines_may_bring_keys_late():
    lines = [{"time": "2025-06-21T04Z"}, {"time": "2025-06-21T04Z", "temp": -30, "n": {"a": [1.0]}}]
    out = run(AT, stdin="\n".join(map(json.dumps, lines)))
    assert_at(out, ["2025-06-21T04Z"] * 2, temperature=[15, -30])
    assert list(out.rows[0])[:3] == ["time", "temp", "n.a"]


def workbook(*rows):
    book = openpyxl.Workbook()
    book.active.append(["About this file"])
    sheet = book.create_sheet("Data")
    for row in rows:
        sheet.append(row)
    book.save(content := io.BytesIO())
    return content.getvalue()


def test_a_workbook_with_a_cover_and_typed_cells():
    day = dt.date(2025, 6, 21)
    content = workbook(
        ["Roof"], [], ["Date", "Time", "lat"], [day, dt.time(9), 50], [day, dt.timedelta(1)]
    )
    out = run(f"{READ} --lon 4 --tz 0", stdin=content)
    assert_at(out, ["2025-06-21T09Z", "NaT"])
    assert "'Data'" in out.notes
    assert "About this file" in refusal(f"{AT} --sheet Sheet", stdin=content)


@pytest.mark.parametrize("words", ["1 GB", "entities"])
def test_a_workbook_that_would_swell(words):
    content = io.BytesIO(workbook(["time"]))
    with zipfile.ZipFile(content, "a") as archive:
        archive.writestr("xl/more.xml", '<!DOCTYPE a [<!ENTITY b "c">]><a/>')
        if words == "1 GB":
            archive.getinfo("xl/more.xml").file_size = 10**9
    assert words in refusal(AT, stdin=content.getvalue())


def test_events_for_a_list_of_places():
    places = read_csv(FILES / "places.csv")
    out = run("events --input", FILES / "places.csv")
    listed = "\n".join(
        line.rpartition(",")[0] for line in (FILES / "places.csv").read_text("utf-8").splitlines()
    )
    ranged = run("events --input - --start 2025-06-20 --end 2025-06-22", stdin=listed)
    assert [row["date"] for row in ranged.rows] == ["2025-06-20", "2025-06-21"] * 3
    assert ranged.rows[1::2] == out.rows
    for place, row in zip(places, out.rows, strict=True):
        day = sun_events(
            place["date"], float(place["lat"]), float(place["lon"]), timezone=place["timezone"]
        )
        found = dt.datetime.fromisoformat(row["sunrise"])
        assert found.utcoffset() == day.sunrise.utcoffset()
        assert abs(found - day.sunrise).total_seconds() <= 0.5
    aware = run("events -i - --tz Asia/Tokyo", stdin="time,lat,lon\n2025-06-20T23:00Z,35.5,139.5")
    assert aware.rows[0]["sunrise"] == out.rows[1]["sunrise"]
    assert "--timezone" in refusal("events -i -", stdin="lat,lon\n1,2")


def test_whole_days_need_no_time_of_day():
    flags = "--lat -33.45 --lon -70.67 --tz America/Santiago --interval 1d --label start"
    out = run(f"sunlight -i - {flags}", stdin="date\n2025-09-07")
    ranged = run(f"sunlight --start 2025-09-07 --end 2025-09-08 {flags}")
    daylight = pd.Timedelta("22:29:22") - pd.Timedelta("10:52:14")  # by JPL's DE421
    assert out.floats("sunlit_fraction") == pytest.approx(
        [daylight / pd.Timedelta("24h")], abs=2e-5
    )
    assert ranged.floats("sunlit_fraction") == out.floats("sunlit_fraction")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--tz 5.30", "+5:30"),
        ("--lat 3", "--lat is given as 1.0 and as 3.0"),
        ("--start -2000-01-01T00Z --end 6000-01-01T00Z --step 1ms", "10 billion"),
    ],
)
def test_flags_as_typed(flags, words):
    assert words in refusal(f"position --lat 1 --lon 2 {flags}")


def test_floats_are_as_short_as_python_writes_them():
    out = run("position --lat 1 --lon 2 --start 2025-01-01T00Z --end 2025-01-09T00Z --step PT15S")
    cells = [cell for row in list(csv.reader(io.StringIO(out.text)))[1:] for cell in row[1:]]
    assert cells == [repr(float(cell)) for cell in cells]
