import json
import re
import shutil
import subprocess

import numpy as np
import pytest
from click.testing import CliRunner

from pyspa_wasm import spa
from pyspa_wasm._cli.validate import validate
from pyspa_wasm._validation import parity, parity_calls, parity_public
from support import ROOT, SOLAR_SPA, kernel_exports, needs_node, needs_nrel

OPTIONAL = {"firefox", "firefox-esr", "wast2json", "spectest-interp", "wasmer"}


@pytest.fixture(autouse=True)
def hidden(monkeypatch):
    """The programs that seem not to be installed. Each takes seconds, so most tests go without."""
    names, which = set(OPTIONAL), shutil.which
    monkeypatch.setattr(shutil, "which", lambda name: None if name in names else which(name))
    return names


def invoke(*flags):
    return CliRunner().invoke(validate, ["parity", "--count=500", *map(str, flags)])


def run(*flags):
    """The exit code, and the statuses but for those of optional runtimes that are missing."""
    result = invoke("--json", *flags)
    comparisons = json.loads(result.stdout)["comparisons"].values()
    kept = [c for c in comparisons if c.get("reason", "").split(" ")[0] not in OPTIONAL]
    return result.exit_code, [comparison["status"] for comparison in kept]


def spoil_one_zenith(monkeypatch, change):
    compute = parity._ours

    def spoiled(rows):
        results = compute(rows)
        results[7, 0] = change(results[7, 0])
        return results

    monkeypatch.setattr(parity, "_ours", spoiled)


@needs_node
@needs_nrel
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs Chromium")
def test_every_runtime_agrees():
    assert run("--browser", "--nrel", SOLAR_SPA) == (0, ["PASS"] * 4)


@needs_node
@pytest.mark.skipif(not shutil.which("jsc"), reason="needs JavaScriptCore")
def test_safaris_engine_agrees():
    assert run("--jsc") == (0, ["PASS"] * 2)


@needs_node
@pytest.mark.skipif(not any(map(shutil.which, ["firefox", "firefox-esr"])), reason="needs Firefox")
def test_firefox_agrees(hidden):
    hidden -= {"firefox", "firefox-esr"}
    assert run() == (0, ["PASS"] * 2)


@needs_node
def test_the_table_gives_each_missing_runner_its_install_command():
    printed = invoke().stdout
    assert re.search(r"runtime +version +cases +result\nNode +[\d.]+ +[\d,]+ +PASS", printed)
    assert re.search(r"Wasmer, LLVM +- +0 +not run", printed)
    assert "apt-get install wabt" in printed and "conda-forge wasmer" in printed
    assert printed.endswith("1 agree, 0 differ, and 4 were not run.\n")


def test_the_refusals_draw_every_status():
    steps = list(parity_calls.steps(10))
    statuses = [status for status, _ in parity_calls.outcomes(steps, parity_calls.replay(steps))]
    assert set(statuses) >= set(range(25))
    assert all(statuses[i] for i, step in enumerate(steps) if "refuses" in step.case)


def test_every_export_is_replayed():
    called = {name for step in parity_calls.steps() for name in (step.export, step.block)}
    assert {f"spa.wasm {name}" for name in [*called, "memory"]} == set(kernel_exports())


@needs_node
def test_one_wrong_bit_in_any_export_fails(monkeypatch):
    replay = parity_calls.replay
    monkeypatch.setattr(parity_calls, "replay", lambda calls: replay(calls)[:-1] + b"\1")
    assert run() == (1, ["FAIL"])


@needs_node
def test_one_wrong_bit_fails(monkeypatch):
    spoil_one_zenith(monkeypatch, lambda zenith: np.nextafter(zenith, 0))
    assert run() == (1, ["FAIL"])


@needs_nrel
@pytest.mark.parametrize("error", [2e-6, np.nan])
def test_a_difference_from_nrel_fails(monkeypatch, error):
    spoil_one_zenith(monkeypatch, lambda zenith: zenith + error)
    code, statuses = run("--nrel", SOLAR_SPA)
    assert (code, statuses[-1]) == (1, "FAIL")


def test_a_missing_runtime_is_not_a_pass(monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.delenv("CHROME", raising=False)
    assert run("--browser") == (1, ["not run", "not run"])


@needs_node
def test_the_es_module_takes_dates_and_refuses_bad_input():
    script = f"""
        import {{ load }} from "{(ROOT / "pyspa_wasm/spa.mjs").as_uri()}";
        const {{ spa }} = await load(), when = new Date("1500-06-21T23:00:30.125Z");
        const bad = [[91, 0], ["1", 0], [1, 0, {{ deltaT: 1 }}], [1, 0, {{ timezone: 19 }}]];
        const faults = bad.map((rest) => {{
            try {{ spa(when, ...rest) }} catch (error) {{ return error.code ?? error.name }}
        }});
        console.log(JSON.stringify([spa(when, 28, 87, {{ timezone: 5.75, slope: 20 }}), faults]));
    """
    sun, faults = json.loads(subprocess.check_output(["node", "--input-type=module", "-e", script]))
    assert sun == spa("1500-06-21T23:00:30.125Z", 28, 87, timezone=5.75, slope=20)._asdict()
    assert faults == [10, "TypeError", "TypeError", 8]


@needs_node
def test_one_wrong_bit_in_a_public_call_fails(monkeypatch):
    calls = list(parity_public.public_calls())
    calls[1].expected[0] = np.nextafter(calls[1].expected[0], 0)
    monkeypatch.setattr(parity_public, "public_calls", lambda: calls)
    assert run() == (1, ["FAIL"])
