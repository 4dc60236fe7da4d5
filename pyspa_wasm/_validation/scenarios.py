"""The 100 scenarios of solar-spa's validation suite."""

from __future__ import annotations

import json
import math
from collections.abc import Iterator
from itertools import groupby
from typing import Any

from pyspa_wasm._calls.spa import spa
from pyspa_wasm._validation.nrel_values import TOLERANCES, differences
from pyspa_wasm._validation.report import DATA, Report, around, verdict
from pyspa_wasm.errors import SpaRangeError
from pyspa_wasm.values import CalendarTime, SpaResult

Scenario = dict[str, Any]

SCENARIOS_PATH = DATA / "scenarios.json"
_PUBLISHED_TOLERANCE = 0.005  # degrees: the values have two decimals


def load_scenarios() -> list[Scenario]:
    return list(json.loads(SCENARIOS_PATH.read_text(encoding="utf-8")))


def _compute(scenario: Scenario, **changes: Any) -> SpaResult:
    when, options = CalendarTime(*scenario["time"]), {**scenario["options"], **changes}
    return spa(when, scenario["latitude"], scenario["longitude"], **options)


def _faults(scenario: Scenario, result: SpaResult) -> Iterator[str]:
    ours = result._asdict()
    if "error_code" in scenario:
        yield f"was not refused with code {scenario['error_code']}"
        return
    for name, value in scenario.get("published", {}).items():
        if not around(ours[name] - value, 360) <= _PUBLISHED_TOLERANCE:
            yield f"{name} is {ours[name]:.4f}, published {value}"
    given = {name: value for name, value in scenario["reference"].items() if value is not None}
    reference = dict.fromkeys(ours, math.nan) | given
    for name, difference in differences(ours, reference).items():
        if difference > TOLERANCES[name]:
            yield f"{name} is {ours[name]:.9f}, reference {reference[name]}"
    if "same_as" in scenario:
        other = _compute(scenario, **scenario["same_as"])._asdict()
        for name in given:
            if ours[name] != other[name]:
                yield f"{name} changes with {scenario['same_as']}"
    changes = scenario.get("differs_from")
    if changes and not abs(_compute(scenario, **changes).zenith - result.zenith) > 0:
        yield f"zenith does not change with {changes}"


def _outcome(scenario: Scenario) -> dict[str, Any]:
    try:
        result = _compute(scenario)
    except SpaRangeError as error:
        summary = f"refused with code {error.code}"
        faults = [] if error.code == scenario.get("error_code") else [str(error)]
    else:
        summary = f"zenith {result.zenith:10.6f}  azimuth {result.azimuth:10.6f}"
        faults = list(_faults(scenario, result))
    named = {key: scenario[key] for key in ("id", "category", "name")}
    return {**named, "passed": not faults, "result": summary, "faults": faults}


def check_scenarios() -> Report:
    outcomes = [_outcome(scenario) for scenario in load_scenarios()]
    lines = []
    for category, group in groupby(outcomes, key=lambda outcome: outcome["category"]):
        lines.append(category)
        for o in group:
            detail = "; ".join(o["faults"]) or o["result"]
            lines.append(f"  {verdict(o['passed'])} {o['id']:3} {o['name']:36} {detail}")
    count = sum(outcome["passed"] for outcome in outcomes)
    lines += ["", f"{count}/{len(outcomes)} passed"]
    figures = {"passed_count": count, "total": len(outcomes), "scenarios": outcomes}
    return Report(count == len(outcomes), lines, figures)
