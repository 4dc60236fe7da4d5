import json
import subprocess
import sys

import pytest
from click.testing import CliRunner

from pyspa_wasm._cli.validate import validate
from pyspa_wasm._validation import scenarios
from support import ROOT


def use_scenarios(monkeypatch, tmp_path, number, **changes):
    cases = scenarios.load_scenarios()
    for key, change in changes.items():
        old = cases[number - 1].get(key)
        cases[number - 1][key] = old | change if isinstance(old, dict) else change
    (tmp_path / "scenarios.json").write_text(json.dumps(cases))
    monkeypatch.setattr(scenarios, "SCENARIOS_PATH", tmp_path / "scenarios.json")


def test_the_script_passes_and_times():
    text = subprocess.check_output([sys.executable, ROOT / "validate.py"], text=True, timeout=120)
    assert text.count("  PASS ") == 100
    for part in ("100/100 passed", "cold", "cached", "repeated", "P99", "SPA_ZA", "position"):
        assert part in text


def test_a_wrong_value_fails_the_command(monkeypatch, tmp_path):
    use_scenarios(monkeypatch, tmp_path, 1, reference={"zenith": 21.119084})
    run = CliRunner().invoke(validate, ["--json"])
    figures = json.loads(run.stdout)
    assert (run.exit_code, figures["passed"], figures["passed_count"]) == (1, False, 99)
    assert set(figures["latency_us"]) == {"min", "max", "mean", "median", "p95", "p99"}


@pytest.mark.parametrize(
    ("number", "changes"),
    [
        (1, {"published": {"azimuth": 140.48}}),
        (1, {"reference": {"sunrise": 5.41751}}),
        (1, {"reference": {"sunset": None}}),
        (1, {"error_code": 1}),
        (41, {"reference": {"sunrise": 5.0}}),
        (55, {"error_code": 2}),
        (76, {"same_as": {"pressure": 3}}),
        (89, {"differs_from": {"pressure": 300}}),
    ],
)
def test_each_kind_of_expectation_can_fail(monkeypatch, tmp_path, number, changes):
    use_scenarios(monkeypatch, tmp_path, number, **changes)
    report = scenarios.check_scenarios()
    assert [case["id"] for case in report.figures["scenarios"] if not case["passed"]] == [number]
    assert not report.passed
