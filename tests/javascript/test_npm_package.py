"""The JavaScript package as a user installs it, against Python's numbers."""

import json
import os
import shutil
import subprocess
import warnings
from zoneinfo import ZoneInfo

import numpy as np
import pytest

import pyspa_wasm
from support import ALL_FIELDS, ROOT, assert_same_bits, needs_node, needs_npm

pytestmark = needs_node
TOOLS = ROOT / "node_modules"
APP = """import { load } from "pyspa-wasm";
const noon = new Date("2020-06-21T12:00Z");
load().then((sun) => console.log(sun.position(noon, 50, 10).zenith[0].toFixed(3)));"""


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    folder = tmp_path_factory.mktemp("app")
    (folder / "package.json").write_text('{"type": "module"}')
    tarball = subprocess.check_output(
        [shutil.which("npm"), "pack", "--silent", ROOT], cwd=folder, text=True
    ).strip()
    subprocess.run(
        [shutil.which("npm"), "install", "--silent", "--offline", "--no-audit", tarball],
        cwd=folder,
        check=True,
    )
    (folder / "app.js").write_text(APP)
    return folder


def node(project, *arguments, stdin=None):
    variables = os.environ | {"TZ": "Pacific/Chatham"}  # which must not matter
    return subprocess.check_output(
        ["node", *arguments], cwd=project, input=stdin, env=variables, encoding="utf-8"
    )


def evaluate(project, expression, given=None):
    script = f"""import {{ load }} from "pyspa-wasm"; import fs from "node:fs";
        const sun = await load(), given = JSON.parse(fs.readFileSync(0));
        const fault = (call) => {{ try {{ call() }} catch (error) {{ return String(error) }} }};
        console.log(JSON.stringify({expression}, (_, v) => ArrayBuffer.isView(v) ? [...v] : v));"""
    return json.loads(node(project, "--input-type=module", "-e", script, stdin=json.dumps(given)))


def test_it_holds_three_files_and_needs_nothing(project):
    installed = project / "node_modules"
    assert [path.name for path in installed.iterdir() if path.name[0] != "."] == ["pyspa-wasm"]
    assert len(list((installed / "pyspa-wasm" / "pyspa_wasm").iterdir())) == 3
    assert (
        json.loads((ROOT / "package.json").read_text("utf-8"))["version"] == pyspa_wasm.__version__
    )
    assert node(project, "app.js") == "27.580\n"  # as pvlib has it


def test_positions_have_pythons_bits(project):
    rng = np.random.default_rng(1)
    times = rng.integers(-(10**14), 10**14, 33_000) + 0.25
    latitudes = rng.uniform(-90, 90, len(times))
    call = """sun.position(Float64Array.from([NaN, ...given.times]), [0, ...given.latitudes],
        200, given.options)"""
    options = {"fields": ALL_FIELDS, "slope": 20, "pressure": 900}
    found = evaluate(
        project, call, {"times": list(times), "latitudes": list(latitudes), "options": options}
    )
    instants = np.floor(times).astype("M8[ms]") + np.timedelta64(250, "us")
    assert {values.pop(0) for values in found.values()} == {None}
    assert_same_bits(found, pyspa_wasm.position(instants, latitudes, 200, **options))


DAYS = [
    ("2025-06-21", 37.77, -122.42, {"timezone": "America/Los_Angeles"}),
    ("2025-12-21", 69.65, 18.96, {"timezone": "Europe/Oslo"}),
    ("2025-12-21", 69.65, 18.96, {"timezone": 1, "horizon": "civil", "elevation": 100}),
    ("2025-09-07", -33.45, -70.67, {"timezone": "America/Santiago"}),
    ("2024-09-19", -18.14, 178.44, {"timezone": "UTC"}),
    ("2025-07-01", 10, -160, {"timezone": "Europe/Oslo"}),
    ("2025-06-21T23:00Z", -13.8, -171.8, {"timezone": "Pacific/Apia", "horizon": 3}),
    ("1500-03-01", 28.6, 77.2, {"timezone": "+05:30"}),
]


def test_events_and_crossings_are_pythons(project):
    def is_same(text, time):
        return (
            text == time
            or abs(np.datetime64(text[:-1]).astype(int) - time.timestamp() * 1e3) < 0.51
        )

    for found, (*day, options) in zip(
        evaluate(project, "given.map((day) => sun.sunEvents(...day))", DAYS), DAYS, strict=True
    ):
        expected = pyspa_wasm.sun_events(*day, **options)
        assert list(found) == list(expected._fields)
        assert all(is_same(found[name], getattr(expected, name)) for name in expected._fields[:4])
        assert found["transit_altitude"] == expected.transit_altitude
        assert found["day_length"] == pytest.approx(expected.day_length.total_seconds() * 1e3)
    span = "2025-09-07", "2025-09-09 12:00", -33.45, -70.67
    found = evaluate(project, 'sun.crossings(...given, { timezone: "America/Santiago" })', span)
    for one, (time, rising) in zip(
        found, pyspa_wasm.crossings(*span, timezone="America/Santiago"), strict=True
    ):
        assert is_same(one["time"], time) and one["rising"] == rising


def test_both_languages_take_the_same_solar_day(project):
    """Half of the places have their mean noon within two hours of the zone's midnight."""
    rng, count = np.random.default_rng(2), 6000
    names = "Europe/Berlin Europe/Dublin America/New_York America/Santiago Australia/Lord_Howe"
    names += " Africa/Casablanca Asia/Tehran Europe/Moscow Pacific/Apia Pacific/Kiritimati"
    zones = rng.choice(names.split(), count).tolist()
    dates = rng.integers(3653, 19_000, count).astype("M8[D]")
    dates[np.isin(dates, np.array(["1994-12-31", "2011-12-30"], "M8[D]"))] += np.timedelta64(1, "D")
    noons = dates.astype("M8[s]").tolist()
    hours = [
        ZoneInfo(z).utcoffset(t).total_seconds() / 3600 for z, t in zip(zones, noons, strict=True)
    ]
    far = np.array(hours) * 15 + 180 + rng.uniform(-30, 30, count)
    longitudes = (
        np.where(rng.random(count) < 0.5, far, rng.uniform(0, 360, count)) + 180
    ) % 360 - 180
    rows = list(zip(dates.astype(str).tolist(), longitudes.tolist(), zones, strict=True))
    call = (
        "given.map(([date, lon, timezone]) => +sun.sunEvents(date, 20, lon, { timezone }).transit)"
    )
    expected = pyspa_wasm.sun_events_array(dates, 20, longitudes, timezone=zones).transit
    assert np.abs(evaluate(project, call, rows) - expected.astype(float) / 1000).max() < 0.51
    single = [pyspa_wasm.sun_events(d, 20, x, timezone=z).transit.timestamp() for d, x, z in rows]
    assert np.abs(single - expected.astype(float) / 1e6).max() < 1e-5


def test_every_call_reads_every_form_of_a_time(project):
    forms = """[new Date(1750500000250), 1750500000250, "2025-06-21T12:00:00.25+02:00",
        "2025-06-21 12:00:00.250+02:00[Europe/Berlin]", { epochMilliseconds: 1750500000250 },
        { toMillis: () => 1750500000250 }]"""
    calls = """[sun.position(when, 50, 10).zenith[0], sun.position([when, null], 50, 10).zenith[0],
        sun.spa(when, 50, 10).zenith,
        sun.sunlight(when, 50, 10, { interval: 2, label: "center" }).zenith[0],
        sun.sunEvents(when, 50, 10, { timezone: "JST" }).transit_altitude,
        sun.sunEventsArray([when], 50, 10, { timezone: 9 }).transit_altitude[0],
        sun.azimuthCrossings(when, 1750586400000, 50, 10, 0).length]"""
    zenith = pyspa_wasm.position("2025-06-21T10:00:00.25Z", 50, 10).zenith
    altitude = pyspa_wasm.sun_events("2025-06-21", 50, 10, timezone=9).transit_altitude
    found = evaluate(project, f"{forms}.map((when) => {calls})")
    assert found == [[zenith] * 4 + [altitude] * 2 + [1]] * 6
    fields = '{ year: 2025, month: 6, day: 21, hour: 10, second: 0.25, name: "x", date: 1 }'
    assert evaluate(project, f"sun.spa({fields}, 50, 10, {{ timezone: 0 }}).zenith") == zenith


@needs_npm
def test_temporal_and_luxon_themselves(project):
    script = f"""import {{ load }} from "{(ROOT / "pyspa_wasm" / "spa.mjs").as_uri()}";
        import {{ Temporal }} from "@js-temporal/polyfill"; import {{ DateTime }} from "luxon";
        const sun = await load(), text = "2025-06-21T12:00+02:00[Europe/Berlin]";
        const zoned = Temporal.ZonedDateTime.from(text);
        const times = [zoned, zoned.toInstant(), zoned.toPlainDateTime(), DateTime.fromISO(text)];
        console.log(times.map((when) => sun.spa(when, 50, 10, {{ timezone: 2 }}).zenith).join());
        console.log(sun.position(times, 50, 10, {{ timezone: "Europe/Berlin" }}).zenith.join());"""
    found = node(ROOT, "--input-type=module", "-e", script).replace(",", " ").split()
    assert list(map(float, found)) == [pytest.approx(30.9822, abs=1e-4)] * 8  # as pvlib has it


def test_a_skylines_points_are_ordered_as_in_python(project):
    rng, skylines = np.random.default_rng(3), []
    for _ in range(300):
        corners = rng.choice(np.arange(-30, 361, 30), rng.integers(1, 7))
        houses = corners.repeat(2), np.resize([0, 20, 20, 0], 2 * len(corners))
        points = houses if rng.random() < 0.6 else (corners, rng.integers(0, 3, len(corners)) * 10)
        skylines.append({"azimuths": points[0].tolist(), "altitudes": points[1].tolist()})

    def sunlit(points):
        try:
            skyline = pyspa_wasm.Skyline(**points)
        except ValueError:
            return None
        options = {"interval": "1d", "label": "start", "skyline": skyline}
        return pyspa_wasm.sunlight("2025-04-21T00Z", 85, 0, **options).sunlit_fraction

    call = """given.map((skyline) => { try {
        return sun.sunlight("2025-04-21T00Z", 85, 0, { interval: "1d", label: "start", skyline })
            .sunlit_fraction[0] } catch { return null } })"""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        expected = list(map(sunlit, skylines))
    assert evaluate(project, call, skylines) == expected and 10 < expected.count(None) < 200


def test_refusals(project):
    calls = {
        "position(0, [0, 91], 0)": "latitude[1] is 91",
        "position([0, 1e15], 0, 0)": "times[1]",
        'position("2025-06-21", 0, 0)': "has no time zone",
        "position([0, true], 0, 0)": "times[1] must be a number",
        'sunEvents("2025-06-21", 0, 0, { timezone: "BST" })': "more than one meaning",
        'sunEvents("2025-06-21", 0, 0, { timezone: "ist" })': "more than one meaning",
        **{
            f"spa({{ year: 2025, month: 6, day: 21, {key}: 1 }}, 0, 0, {{ timezone: 0 }})": meant
            for key, meant in [("hours", "hour?"), ("mins", "minute?"), ("secnod", "second?")]
        },
        'sunlight(0, 0, 0, { interval: "1h" })': "label is undefined",
        'sunlight(0, 0, 0, { label: "end" })': "interval is undefined",
        'sunlight(0, 0, 0, { interval: "1M", label: "end" })': "interval is 1M",
        'sunlight(0, 0, 0, { interval: [1, -5], label: "end" })': "interval[1] is -5",
        "crossings(0, 1, 0, 0, { horizon: 1, skyline: {} })": "not both",
        "crossings(0, 1, 0, 0, { skyline: { azimuths: [0], altitudes: [91] } })": "altitudes[0]",
        "azimuthCrossings(0, 1, 0, 0, 400)": "azimuth is 400",
        'sunEventsArray(["2025-06-21", "x"], 0, 0, { timezone: 0 })': "dates[1]",
        "position([0, 1], [1, 2, 3], 0)": "latitude has 3 values",
        'position(0, 0, 0, { fields: ["zenit"] })': "not a field",
        "position(0, 0, 0, { timezone: 1 })": "not an option",
        'sunEvents("2025-06-21", 0, 0)': "Pass a timezone",
        'sunEvents("2025-02-30", 0, 0, { timezone: 0 })': "not a date",
        'sunEvents("2025-06-21", 0, 0, { timezone: "Mars/Gale" })': "not known",
        'sunEvents("2011-12-30", 0, 0, { timezone: "Pacific/Apia" })': "skips that date",
        'crossings("2025-10-26 02:30", 2e12, 0, 0, { timezone: "Europe/Oslo" })': "repeated",
    }
    said = evaluate(project, f"[{', '.join(f'fault(() => sun.{call})' for call in calls)}]")
    assert [
        words for words, error in zip(calls.values(), said, strict=True) if words not in error
    ] == []


@pytest.mark.posix  # where a file may be named as a Windows path is
def test_every_source_of_the_kernel(project):
    for name in ("spa.wasm", r"C:\sun\spa.wasm"):
        shutil.copy(ROOT / "pyspa_wasm" / "spa.wasm", project / name)
    sources = """[bytes, new WebAssembly.Module(bytes), new Response(bytes),
        Promise.resolve(new Response(bytes)), process.cwd() + "/spa.wasm", given]"""
    call = f"await Promise.all(((bytes) => {sources})(fs.readFileSync('spa.wasm')).map(load))"
    assert (
        evaluate(
            project, f"({call}).map((s) => s.position(0, 0, 0).zenith.length)", r"C:\sun\spa.wasm"
        )
        == [1] * 6
    )


@needs_npm
def test_types(project):
    (project / "user.ts").write_text(
        APP
        + """
        const sun = await load();
        const mean: number = sun.position([new Date()], 1, 2, { fields: ["eot"] }).eot[0];
        // @ts-expect-error: it was not asked for
        sun.position(0, 1, 2).eot;
        const skyline = { azimuths: [0], altitudes: [5] };
        sun.sunlight("2025-06-21T00Z", 1, 2, { interval: "1h", label: "end", skyline }).zenith[0];
        const { kind } = sun.sunEventsArray([0], 1, 2, { timezone: 0, fields: ["kind"] });
        const words: string[] = kind;
        sun.azimuthCrossings(0, 1, 1, 2, 90)[0].altitude;
        // @ts-expect-error: it needs a label
        sun.sunlight(0, 1, 2, { interval: 1000 });
        // @ts-expect-error: it may be null
        sun.sunEvents("2025-06-21", 1, 2, { timezone: "UTC" }).sunrise.getTime();"""
    )
    options = "--strict --noEmit --module nodenext --target es2022 user.ts".split()
    assert node(project, TOOLS / "typescript" / "bin" / "tsc", *options) == ""


@needs_npm
@pytest.mark.parametrize("target", ["node", "web"])
def test_webpack(project, target):
    script = f"""require({json.dumps(str(TOOLS / "webpack"))})(
        {{ mode: "production", target: "{target}", entry: "./app.js",
           output: {{ path: process.cwd() + "/{target}", filename: "app.cjs" }} }},
        (error, built) => console.log(error ?? built.toString("errors-warnings")))"""
    assert (
        node(project, "--input-type=commonjs", "-e", script)
        .strip()
        .endswith("compiled successfully")
    )
    assert len(list((project / target).glob("*.wasm"))) == 1
    if target == "node":
        assert node(project, "node/app.cjs") == "27.580\n"


@needs_npm
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_vite(project):
    (project / "index.html").write_text('<script type="module" src="app.js"></script>')
    script = f"""import {{ build, preview }} from "{(TOOLS / "vite/dist/node/index.js").as_uri()}";
        import {{ chromium }} from "{(TOOLS / "playwright-core/index.mjs").as_uri()}";
        await build({{ logLevel: "warn" }});
        const server = await preview({{ preview: {{ host: "127.0.0.1", port: 0 }} }});
        const browser = await chromium.launch({{ executablePath: "{shutil.which("chromium")}" }});
        const page = await browser.newPage();
        const said = page.waitForEvent("console", (m) => m.type() === "log");
        await page.goto(server.resolvedUrls.local[0]);
        console.log((await said).text());
        await Promise.all([browser.close(), server.close()]);"""
    assert node(project, "--input-type=module", "-e", script) == "27.580\n"


@pytest.mark.parametrize("azimuths", [np.arange(-180, 181, 5), np.arange(360, 0, -45)])
def test_a_grid_of_more_cells_than_the_kernel_holds_has_pythons_bits(project, azimuths):
    heights = np.random.default_rng(4).integers(-3, 40, (5000, len(azimuths))).astype(float)
    heights[7, 3] = np.nan
    options = {"interval": "1d", "label": "start", "fields": ["mean_cos_zenith", "cos_north"]}
    call = """sun.sunlight("2025-04-21T00Z", 47, 8, { ...given.options,
        skyline: { azimuths: given.azimuths, altitudes: given.altitudes, grid_north: 2 } })"""
    altitudes = np.where(np.isnan(heights), None, heights).ravel().tolist()
    given = {"options": options, "azimuths": azimuths.tolist(), "altitudes": altitudes}
    grid = pyspa_wasm.SkylineGrid(azimuths, heights, grid_north=2)
    expected = pyspa_wasm.sunlight("2025-04-21T00Z", 47, 8, **options, skyline=grid)
    for name, values in evaluate(project, call, given).items():
        assert np.array_equal(np.array(values, float), expected[name], equal_nan=True)


def test_a_bad_grid_is_refused_with_its_cause(project):
    around, two_cells = [0, 90, 180, 270], [5] * 8
    cases = {
        "altitudes[5] is 95": (0, {"azimuths": around, "altitudes": [5] * 5 + [95] * 3}),
        "gap of 100": (0, {"azimuths": [0, 100, 180, 270], "altitudes": two_cells}),
        "same direction": (0, {"azimuths": [0, 90, 90, 270], "altitudes": two_cells}),
        "4 azimuths and 9 altitudes": (0, {"azimuths": around, "altitudes": [5] * 9}),
        "skyline has 2 values": ([0, 1, 2], {"azimuths": around, "altitudes": two_cells}),
        "grid_north is 999": (0, {"azimuths": around, "altitudes": two_cells, "grid_north": 999}),
    }
    call = """[...given.map(([latitude, skyline]) =>
        fault(() => sun.sunlight(0, latitude, 0, { interval: "1d", label: "end", skyline }))),
        fault(() => sun.crossings(0, 1, 0, 0, { skyline: given[0][1] }))]"""
    faults = evaluate(project, call, list(cases.values()))
    for words, fault in zip([*cases, "takes one place"], faults, strict=True):
        assert words in fault


def test_a_track_has_pythons_phases_and_solar_days(project):
    draw = np.random.default_rng(8)
    times = draw.integers(0, 2 * 10**12, 300)
    place = draw.uniform(-60, 60, 300), draw.uniform(-180, 360, 300)
    call = """[sun.position(...given, { fields: "phase" }).phase,
        sun.position(...given.map((values) => values[0]), { fields: "phase" }).phase,
        sun.sunEventsArray(...given, { timezone: "solar" }).transit,
        +sun.sunEvents(given[0][0], given[1][0], 10, { timezone: "solar" }).transit]"""
    place[1][0] = 10
    given = [values.tolist() for values in (times, *place)]
    phases, first_phase, transits, first_transit = evaluate(project, call, given)
    fixes = [f"{time}Z" for time in times.view("M8[ms]")]
    assert phases == pyspa_wasm.position(fixes, *place, fields="phase").phase.tolist()
    expected = pyspa_wasm.sun_events_array(fixes, *place, timezone="solar").transit.view(np.int64)
    assert np.array_equal(np.array(transits, float), expected / 1000)
    assert (first_phase, first_transit) == (phases[:1], round(expected[0] / 1000))


def test_a_calendars_name_and_a_fractional_zone_are_read(project):
    call = """given.map(([date, timezone]) => sun.sunEvents({
        [Symbol.toStringTag]: "Temporal.PlainDate", toString: () => date }, 27, 85, { timezone }))
        .map((day) => +day.transit)
        .concat(["+5.75", "UTC +5:45", 5.75].map((timezone) =>
            sun.position("2025-06-21 09:00", 27, 85, { timezone }).zenith[0]))"""
    dates = [["2025-06-21", 5.75], ["2025-06-21[u-ca=gregory]", "+5.75"]]
    plain, named, *zeniths = evaluate(project, call, dates)
    assert plain == named
    assert set(zeniths) == {pyspa_wasm.position("2025-06-21T03:15Z", 27, 85).zenith}
