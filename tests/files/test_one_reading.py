"""A value is read alike from every format, wherever it stands and whatever its neighbours are."""

import csv
import datetime as dt
import io
import json
import random

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet
import pytest

from command import AT, READ, assert_at, outcome, refusal, run
from support import ROOT

FILES = ROOT / "tests" / "data" / "faulty_files"
TEN, ELEVEN = "2025-06-21T10:00Z", "2025-06-21T11:00Z"
IN_UTC = f"{AT} --timezone UTC"
PADDING = "x" * 200  # 1,500 such rows fill more than a block


def as_csv(columns):
    text = io.StringIO()
    csv.writer(text).writerows([list(columns), *zip(*columns.values(), strict=True)])
    return text.getvalue().encode()


def as_json(columns):
    rows = zip(*columns.values(), strict=True)
    records = [dict(zip(columns, row, strict=True)) for row in rows]
    return json.dumps(records, default=str).encode()


def as_parquet(columns, **how):
    file = io.BytesIO()
    pyarrow.parquet.write_table(pa.table(columns), file, **how)
    return file.getvalue()


def as_workbook(columns):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [list(columns), *zip(*columns.values(), strict=True)]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def time_columns(way, times):
    def each(name, kind=int):
        return {name: [kind(getattr(time, name)) for time in times]}

    dates = each("year", float) | each("month") | each("day")
    minutes = [time.minute + time.second / 60 for time in times]
    return [
        {"time": times},
        {"time": [(time - dt.datetime(1970, 1, 1)).total_seconds() for time in times]},
        {"date": [time.date() for time in times], "time": [time.time() for time in times]},
        dates | each("hour") | each("minute") | each("second", float),
        dates | each("hour", float) | {"minute": minutes},
    ][way]


@pytest.mark.parametrize("seed", range(10))
def test_a_table_reads_alike_from_each_format(seed):
    draw = random.Random(seed)
    start = dt.datetime(2002, 1, 1)
    times = [start + dt.timedelta(seconds=draw.randrange(9 * 10**8)) for _ in range(12)]
    latitudes = [round(draw.uniform(-80, 80), 4) for _ in times]
    code = draw.choice([1e20, -9.5e-7, 55.5])
    air = [draw.choice([code, None, -3.25, 30.0]) for _ in times]
    columns = time_columns(seed % 5, times) | {"lat": latitudes, "temperature": air}
    temperature = [15 if value in (code, None) else value for value in air]
    for write in (as_csv, as_json, as_parquet, as_workbook):
        line = f"{READ} --lon 4 --timezone UTC --temperature 15 --missing {code:.3E}"
        out = run(line, stdin=write(columns))
        assert_at(out, np.array(times, "M8[s]"), latitudes, temperature=temperature)


# The header, a row that fills the file, and one that is unlike it.
LATE_ROWS = [
    ("time,lat,hemisphere", f"{TEN},50,", f"{TEN},50,S"),
    ("time,lat,x", f"{TEN},50,", f"{TEN},50,S"),
    ("time,lat,n,side", f"{TEN},50,1,N", f"{TEN},50,1,S"),
    ("time,lat,lat_minutes", f"{TEN},50,30", f"{TEN},50.5,"),
    ("time,site_zone", "2025-06-21 10:00,", "2025-06-21 10:00,Asia/Tokyo"),
    ("time,site_zone", "2025-06-21 10:00,", "2025-06-21 10:00,orchard"),
    ("time,tz,timezone", "2025-06-21 10:00,UTC,UTC", "2025-06-21 10:00,UTC,Asia/Tokyo"),
    ("time,gmt_diff", "2025-06-21 10:00,", "2025-06-21 10:00,9"),
    ("time,time_offset", "2025-06-21 10:00,2", "2025-06-21 10:00,3"),
    ("time,minute", "2025-06-21 10:00,0", "2025-06-21 10:00,45"),
    ("time,second", "2025-06-21 10:07,0", "2025-06-21 10:07,45"),
    ("time,part", "2025-06-21 10:00,", "2025-06-21 4:00,PM"),
    ("date,hour", "2025-06-21,10", "2025-06-21,10.5"),
    ("date,hour", "2025-06-21,10.5", "2025-06-21,10.45"),
    ("date,hour", "2025-06-21 00:00,10", "2025-06-21 09:00,10"),
    ("time,n", "1750500000,1", "202506211600,1"),
    ("time,pressure", f"{TEN},1.013", f'{TEN},"990,5"'),
    ("time,pressure", f"{TEN},1013", f'{TEN},"1,013"'),
    ("time,pressure", f"{TEN},1013", f'{TEN},"990,5"'),
    ("time,n", "2025-06-21T10:00:00+053000,1", ",1"),
]


@pytest.mark.parametrize(("header", "usual", "odd"), LATE_ROWS)
def test_a_row_reads_alike_wherever_it_stands(header, usual, odd):
    def zeniths(count, place):
        rows = [usual] * count
        rows.insert(place, odd)
        text = "".join(f"{row},{PADDING}\n" for row in [header, *rows])
        out = outcome(IN_UTC, stdin=text.replace(PADDING, "remark", 1))
        if out is None:
            return None
        found = [row["zenith"] for row in out.rows]
        return found.pop(place), set(found)

    short = zeniths(2, 2)
    for place in (0, random.Random(odd).randrange(200, 1500), 1500):
        assert zeniths(1500, place) in (short, None)


@pytest.mark.parametrize(
    ("header", "odd", "way", "time"),
    [
        ("site_zone", "Asia/Tokyo", "--timezone-column 'site_zone'", "2025-06-21T01:00Z"),
        ("minute", "45", "--ignore-column 'minute'", TEN),
    ],
)
def test_a_late_change_is_refused_at_its_line_with_a_way_on(header, odd, way, time):
    rows = [f"2025-06-21 10:00,{cell},{PADDING}" for cell in [""] * 1500 + [odd]]
    text = "\n".join([f"time,{header},remark", *rows])
    error = refusal(IN_UTC, stdin=text)
    assert "line 1502" in error and way in error
    assert_at(run(f"{IN_UTC} {way}", stdin=text), [TEN] * 1500 + [time])


def test_a_late_row_that_changes_nothing_above_it_is_read():
    rows = [f"{TEN};{cell};{PADDING}" for cell in ["1013"] * 1500 + ["990,5"]]
    out = run(AT, stdin="\n".join(["time;pressure;remark", *rows]))
    assert_at(out, [TEN] * 1501, pressure=[1013] * 1500 + [990.5])


@pytest.mark.parametrize("orient", ["columns", "index", "split", "table", "records"])
@pytest.mark.parametrize("dates", ["iso", "epoch"])
@pytest.mark.filterwarnings("ignore:.*epoch")
def test_the_layouts_of_pandas(orient, dates):
    frame = pd.DataFrame({"time": pd.to_datetime([TEN, ELEVEN]), "ghi": [1, 2]})
    dates = "iso" if orient == "table" else dates
    indexed = [frame.set_index("time")] if orient != "records" else []
    for table in [frame, frame.set_axis(["a", "b"]), *indexed]:
        out = run(AT, stdin=table.to_json(orient=orient, date_format=dates))
        assert_at(out, [TEN, ELEVEN])
        assert out.floats("ghi") == [1, 2]


@pytest.mark.parametrize(
    ("text", "time"),
    [
        ('[{"time": 1.7505e9}]', TEN),
        ("time\n1.750500000000000000e+09", TEN),
        ("time,n\n2025-06-21T15:30:00+053000,1", TEN),
        ("year,doy,hour\n2025.000000,1.72e2,1.05e+01", "2025-06-21T10:30Z"),
        ("date,hour,minute\n2025-06-21,1e1,0.25", "2025-06-21T10:00:15Z"),
        ("time,utc_offset\n2025-06-21 12:00,2.000000e+00", TEN),
        ("time,time_offset\n2025-06-21 06:30,-3:30:00", TEN),
        ("# year month day hour\n 2025  6 21\t10 ", TEN),
        ('time n\n"2025-06-21 10:00" 3', TEN),
    ],
)
def test_other_spellings_of_a_time(text, time):
    assert_at(run(IN_UTC, stdin=text), [time])


@pytest.mark.parametrize(
    ("flags", "text", "cause"),
    [
        ("", "time\n1.75051E+12", "lost its last digits"),
        ("", "time (GPS)\n1434535218", "a start of its own"),
        ("--time-column tJ2000", "tJ2000\n803772000", "a start of its own"),
        ("", "yy mm dd hh n\n25 06 21 10 1\n25 06 21 1", "line 3 has 4 cell(s)"),
        ("", "time lat lon\n2025-06-21 10:00 50 4", "quote a cell that holds the delimiter"),
        ("", '[["2025-06-21 10:00", 50]]', 'orient="records"'),
        ("", "time,tz\n2025-10-26 02:30,Europe/Oslo", 'add --timezone-column ""'),
        ("", "Time [Europe/Oslo]\n2025-03-30 02:30", "take the zone out of the heading"),
    ],
)
def test_refusals_name_their_cause(flags, text, cause):
    assert cause in refusal(f"{IN_UTC} {flags}", stdin=text)


def test_the_advice_for_a_repeated_hour_works():
    out = run(
        f'{AT} --timezone 1 --timezone-column ""', stdin="time,tz\n2025-10-26 02:30,Europe/Oslo"
    )
    assert_at(out, ["2025-10-26T01:30Z"])


def test_units_above_the_header():
    text = "#yyy-mm-dd, hh:mm:ss, hh:mm, degrees, degrees, C\n"
    text += "Lcl Date, Lcl Time, UTCOfst, Latitude, Longitude, OAT\n"
    assert_at(run(READ, stdin=text + "2025-06-21, 06:00:00, -04:00, 50, 4, 9"), [TEN])
    assert_at(run(AT, stdin=f"UTC,F\ntime,temp\n{TEN},50"), [TEN], temperature=10)


def test_doubts_about_the_air_get_notes():
    assert "--temperature-unit F" in run(AT, stdin=f"time,temp\n{TEN},109.5").notes
    assert "Fahrenheit" not in run(AT, stdin=f"time,temp (C)\n{TEN},60").notes
    for name in ("Stn Press (kPa)", "Barometric Pressure", "Ambient Temperature"):
        assert f"not taken from {name!r}" in run(AT, stdin=f"time,{name}\n{TEN},99").notes
    out = run(f"{AT} --pressure-column 'Stn Press (kPa)'", stdin=f"time,Stn Press (kPa)\n{TEN},99")
    assert_at(out, [TEN], pressure=990)


@pytest.mark.parametrize(("code", "flags"), [(99.9, ""), (55.5001, "--missing 55.5001")])
def test_a_code_in_float32(code, flags):
    file = as_parquet({"time": [TEN], "temp": np.array([code], np.float32)})
    assert_at(run(f"{AT} {flags}", stdin=file), [TEN])


def test_int96_is_utc_if_spark_wrote_it_and_otherwise_follows_the_flag():
    times = np.array(["1600-06-21T10", "2025-06-21T10", "2500-06-21T10"], "M8[us]")
    how = {"use_deprecated_int96_timestamps": True}
    table = pa.table({"time": times}, metadata={"org.apache.spark.version": "3.5.1"})
    pyarrow.parquet.write_table(table, spark := io.BytesIO(), **how)
    out = run(f"{AT} --timezone 9", stdin=spark.getvalue())
    assert_at(out, times)
    assert "does not move" in out.notes
    unsaid = as_parquet({"time": times}, store_schema=False, **how)
    for flags, hours, said in [("", 0, "read as UTC"), ("--timezone 9", 9, "read as local")]:
        out = run(f"{AT} {flags}", stdin=unsaid)
        assert_at(out, times - np.timedelta64(hours, "h"))
        assert said in out.notes
    naive = pd.DataFrame({"time": times[1:2]}).to_parquet(**how)
    assert_at(run(f"{AT} --timezone -1", stdin=naive), [ELEVEN])
    aware = pd.DataFrame({"time": [pd.Timestamp(TEN).tz_convert("Asia/Tokyo")]}).to_parquet(**how)
    assert_at(run(f"{AT} --timezone -1", stdin=aware), [TEN])


def test_columns_that_only_pass_through():
    moment = [dt.datetime(2040, 6, 21, 10, tzinfo=dt.timezone.utc)]
    zones = {"oslo": "Europe/Oslo", "mars": "Mars/Gale"}
    columns = {name: pa.array(moment).cast(pa.timestamp("us", z)) for name, z in zones.items()}
    columns |= {"time": [TEN], "geometry": [b"\1\1\0\0\0\0=@"], "remark": ["=a\0=b"]}
    # Python 3.10's csv module cannot read a zero byte.
    names, cells = (
        line.split(",") for line in run(AT, stdin=as_parquet(columns)).text.splitlines()
    )
    row = dict(zip(names, cells, strict=True))
    assert row["oslo"] == "2040-06-21 12:00:00.000000+0200"
    assert row["mars"] == "2040-06-21 10:00:00.000000+0000"
    assert (row["geometry"], row["remark"]) == ("0101000000003d40", "'=a\0=b")


@pytest.mark.parametrize(
    ("text", "unit", "hours"), [("2025-03-30", "D", 23), ("2025-02", "M", 672)]
)
def test_periods_are_intervals_on_the_zones_clock(text, unit, hours):
    file = pd.DataFrame({"time": pd.PeriodIndex([text], freq=unit)}).to_parquet()
    line = "sunlight --lat 50 --lon 4 --timezone Europe/Oslo --fields sunlit_fraction"
    (row,) = run(f"{line} --input -", stdin=file).rows
    start = f"--time {pd.Timestamp(text).isoformat()} --interval {hours}h --label start"
    assert (row["time"], row["sunlit_fraction"]) == (
        text,
        run(f"{line} {start}").rows[0]["sunlit_fraction"],
    )


def test_another_librarys_warning_is_not_shown():
    assert "extension" not in run(f"{IN_UTC} --input", FILES / "extension.xlsx").notes.lower()


def epw(*rows, each_hour=1):
    head = (FILES / "quarters_from_0.epw").read_text("utf-8").splitlines()[:8]
    head[-1] = head[-1].replace("1,4,", f"1,{each_hour},")
    return "\n".join([*head, *(f"{time},?,{air},11,68,{pressure}" for time, air, pressure in rows)])


@pytest.mark.parametrize(
    ("written", "flags", "date"),
    [
        ("1999,2,29", "", "2000-02-29"),
        ("9999,6,21", "", "1999-06-21"),
        ("1999,6,21", "--year 2030", "2030-06-21"),
    ],
)
def test_the_year_of_an_epw_is_nominal_and_its_codes_are_floors(written, flags, date):
    out = run(f"{READ} {flags}", stdin=epw((f"{written},11,60", 100.0, 1000000)))
    assert_at(out, [f"{date}T10:00Z"], 50.25, 5.5, elevation=210)
    assert ("nominal" in out.notes) and "temperature is missing" in out.notes


@pytest.mark.parametrize("minutes", [(15, 45, 30, 60), (15, 30, 30, 45, 60)])
def test_epw_rows_that_are_repeated_or_out_of_order_are_read_with_a_note(minutes):
    rows = [(f"1999,6,21,9,{minute}", 15, 101325) for minute in minutes]
    out = run(READ, stdin=epw(*rows, each_hour=4))
    ends = np.datetime64("1999-06-21T07:00") + np.array(minutes)
    assert_at(out, ends, 50.25, 5.5, elevation=210)
    assert "repeated or out of order" in out.notes


def test_an_epw_hour_with_both_minute_0_and_minute_60_is_refused():
    rows = [(f"1999,6,21,9,{minute}", 10, 99000) for minute in (0, 15, 30, 60)]
    assert "breaks the order" in refusal("sunlight --input -", stdin=epw(*rows, each_hour=4))


def test_an_epw_header_with_an_impossible_count_of_rows():
    out = run(READ, stdin=epw(("1999,6,21,11,60", 15, 101325), each_hour=899))
    assert_at(out, ["1999-06-21T10:00Z"], 50.25, 5.5, elevation=210)


def test_hours_out_of_order_get_a_note():
    rows = [(f"1999,6,21,{hour},60", 10, 99000) for hour in (9, 10, 12, 11)]
    assert "not all in the order" in run("sunlight --input -", stdin=epw(*rows)).notes


def test_finer_rows_late_in_an_epw_are_refused():
    hours = [
        f"1999,{m},{d},{h},60" for m in range(1, 13) for d in range(1, 29) for h in range(1, 25)
    ]
    rows = [(time, 10, 99000) for time in [*hours, "1999,12,29,1,30", "1999,12,29,1,60"]]
    assert "breaks the order" in refusal("sunlight --input -", stdin=epw(*rows))


@pytest.mark.parametrize(
    ("flags", "text"),
    [
        ("--time-format %d|%m|%Y --delimiter ,", "date,hour\n21|06|2025,10"),
        ("--time-format %d%m%y", "date,time\n210625,10:00:00Z"),
        ("--time-format excel", "date,time\n45829,10:00"),
        ("--time-format excel", "date,hour\n45829,10"),
        ("--time-format '%Y-%m-%d %H%M'", "year,month,day,time\n25,6.00,21.00,1000"),
        ("", "year,month,day,hour,ampm\n2025,Jun.,21,10,a.m."),
    ],
)
def test_a_date_and_a_clock_are_each_read_by_their_own_rule(flags, text):
    assert_at(run(f"{IN_UTC} {flags}", stdin=text), [TEN])


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("year,doy,hour\n2025,7.5,10", "'doy': '7.5'"),  # not 2025-7.5, the fifth of July
        ("time,ampm\n2025-06-21 10:00,-1", "'ampm': '-1'"),  # not an offset
        ("year,month,day,hour\n125,6,21,10", "'year': '125'"),
        ("date,hour,minute\n2025-06-21,10,60", "'minute': '60'"),
        ("date,hour,minute,second\n2025-06-21,10,7.5,1", "'minute': '7.5'"),
        ("date,hour,minute\n2025-06-21,24,1", "'date' + 'hour' + 'minute'"),
        ("date,time\n2025-06-21,10.30", "'time': '10.30'"),
        ("date,time\n6000-12-31,24:00", "'date' + 'time'"),
        ("date,time\n2025-06-21T00:00+02:00,10:00", "'date' + 'time'"),
    ],
)
def test_a_part_of_a_time_never_passes_for_another(text, column):
    assert f"line 2, column {column}" in refusal(IN_UTC, stdin=text)


@pytest.mark.parametrize(
    "date", ["2025-06-21T00:00Z", "2025-06-21 00:00:00+00:00", "1750464000", "1750464000000"]
)
def test_hours_beside_a_midnight_with_an_offset_are_not_passed_over(date):
    text = f"date,hour\n{date},10"
    assert "--ignore-column 'hour'" in refusal(IN_UTC, stdin=text)
    assert_at(run(f"{IN_UTC} --ignore-column hour", stdin=text), ["2025-06-21T00:00Z"])


@pytest.mark.parametrize(
    ("flags", "text", "word"),
    [
        ("", "time (loran)\n1750500000", "Unix time"),
        ("--time-column lab_clock", "lab_clock\n1750500000", "Unix time"),
        ("", "time (ship)\n2025-06-21 10:00", "says ship"),
        ("", "time,tz (nautical)\n2025-06-21 12:00,2", "says nautical"),
        ("", "timestamp (ms)\n1750500000000", None),
        ("", "time (unix from sensor 2)\n1750500000", None),
        ("--time-column lab_clock --time-format unix-s", "lab_clock\n1750500000", None),
        ("--time-column logged", "logged\n2025-06-21 10:00", None),
        ("", "time (yyyy-MM-ddTHH:mm)\n2025-06-21T10:00", None),
        ("", "time,tz (west negative)\n2025-06-21 08:00,-2", None),
    ],
)
def test_words_left_over_in_a_heading_get_a_note(flags, text, word):
    out = run(f"{IN_UTC} {flags}", stdin=text)
    assert_at(out, [TEN])
    doubts = [note for note in out.notes.splitlines() if not note.startswith("Using")]
    assert word in doubts[-1] if word else not doubts


@pytest.mark.parametrize("heading", ["Time zone (hours west)", "utc_offset [h behind UTC]"])
def test_a_zone_that_counts_westward_is_refused(heading):
    assert "westward" in refusal(AT, stdin=f"time,{heading}\n2025-06-21 03:00,7")
