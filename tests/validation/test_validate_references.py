"""The usno, sun-study and published commands, on files made from independent values."""

import json
import shutil

import numpy as np
import pytest
from click.testing import CliRunner

import plain_equations
from pyspa_wasm._cli.validate import validate
from pyspa_wasm._validation import published
from pyspa_wasm._validation.scenarios import load_scenarios


def run(*arguments):
    return CliRunner().invoke(validate, list(map(str, arguments)))


def usno_file(path, zenith_error=0.0, encoding="utf-8"):
    rng = np.random.default_rng(0)
    seconds = rng.integers(1_199_145_600, 1_230_000_000, 200)
    latitude, longitude = rng.integers(-89, 89, 200), rng.integers(0, 360, 200)
    sun = plain_equations.topocentric(seconds, 65.6, latitude, longitude, 0)
    zenith = 90 - sun["true_altitude"] + zenith_error
    rows = zip(
        seconds.astype("M8[s]").tolist(), latitude, longitude, sun["azimuth"], zenith, strict=True
    )
    path.write_text("".join("{} {} {} 0.0 {} {}\n".format(*row) for row in rows), encoding)
    return path


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_usno_passes_and_plots(tmp_path, encoding):
    result = run("usno", usno_file(tmp_path / "a.txt", 0, encoding), "--plot", tmp_path / "a.png")
    assert (result.exit_code, "unrefracted" in result.stdout) == (0, True)
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize("error", [2e-4, np.eye(200)[5] * 1e-3])
def test_usno_fails_on_a_bias_and_on_one_wrong_row(tmp_path, error):
    result = run("usno", usno_file(tmp_path / "a.txt", error), "--json")
    assert (result.exit_code, json.loads(result.stdout)["passed"]) == (1, False)


@pytest.mark.parametrize(
    "line", ["2008-04-02 05:17:18 13 11 0.0 84.9", "2008-04-02 05:17:18 13 11 0 nan 9"]
)
def test_usno_names_a_bad_line(tmp_path, line):
    (tmp_path / "a.txt").write_text(f"\n{line}\n")
    result = run("usno", tmp_path / "a.txt")
    assert (result.exit_code, "line 2" in result.stderr) == (1, True)


def study_file(path, **changes):
    case = next(case for case in load_scenarios() if case["name"] == "No air")
    nrel = case["reference"]
    row = dict(
        zip(("dateY", "dateM", "dateD", "timeH", "timeM", "timeS"), case["time"], strict=True)
    )
    row |= {"elevation": 90 - nrel["zenith"], "azimuth": nrel["azimuth"]}
    row |= {"localSunriseHourFraction": nrel["sunrise"], "localSunsetHourFraction": nrel["sunset"]}
    row |= {key: change(row[key]) for key, change in changes.items()}
    site = {"latitude": case["latitude"], "longitude": case["longitude"], "utcOffset": -4}
    path.write_text(json.dumps({**site, "options": {"delta_t": 67}, "values": [row]}))


@pytest.mark.parametrize(
    ("changes", "text"),
    [
        ({"elevation": lambda degrees: degrees + 2e-5}, "FAIL"),
        ({"azimuth": lambda degrees: degrees + 5e-5}, "FAIL"),
        ({"localSunriseHourFraction": lambda hours: hours + 0.2 / 3600}, "FAIL"),
        ({"localSunsetHourFraction": lambda hours: None}, "FAIL"),
        ({"azimuth": str}, 'b.json: the key "values[0].azimuth"'),
        ({"dateM": lambda month: 13}, 'b.json: the key "values[0].dateM"'),
    ],
)
def test_sun_study_fails_the_wrong_file_alone(tmp_path, changes, text):
    study_file(tmp_path / "a.json")
    study_file(tmp_path / "b.json", **changes)
    assert run("sun-study", tmp_path / "a.json").exit_code == 0
    result = run("sun-study", tmp_path)
    assert (result.exit_code, text in result.stdout, "1/2 files" in result.stdout) == (
        1,
        True,
        True,
    )


@pytest.mark.parametrize(("content", "text"), [("{", "not JSON"), ("[]", '"values" is missing')])
def test_sun_study_names_a_malformed_file(tmp_path, content, text):
    assert "no .json files" in run("sun-study", tmp_path).stderr
    (tmp_path / "a.json").write_text(content)
    result = run("sun-study", tmp_path)
    assert (result.exit_code, text in result.stdout) == (1, True)


def test_published_passes():
    result = run("published")
    assert (result.exit_code, result.stdout.count("PASS")) == (0, 8)


@pytest.mark.parametrize(
    ("name", "right", "wrong"),
    [
        ("published.json", "50.111622", "50.111624"),
        ("published.json", "17:20:19", "17:20:20"),
        ("published.json", "36.96", "36.98"),
        ("published.json", "06:21", "06:23"),
        ("rise_set_published.csv", "05:25:03", "05:25:04"),
        ("events_jpl.csv", "13:12:44.251", "13:12:44.751"),
        ("events_jpl.csv", "2022-05-29T22:50:27.527Z", ""),
        ("positions_jpl.csv", "102.0575552", "102.0585552"),
    ],
)
def test_published_fails_on_a_wrong_value(monkeypatch, tmp_path, name, right, wrong):
    data = shutil.copytree(published.DATA, tmp_path / "data")
    (data / name).write_text((data / name).read_text("utf-8").replace(right, wrong))
    monkeypatch.setattr(published, "DATA", data)
    result = run("published")
    assert (result.exit_code, result.stdout.count("FAIL")) == (1, 1)
