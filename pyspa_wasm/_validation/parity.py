"""The same inputs through every runtime, and through NREL's own code."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import numpy as np

from pyspa_wasm._calls.nrel_engine import masked_result
from pyspa_wasm._calls.spa import NO_RESULT, spa
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._runtime.nrel_module import NrelModule
from pyspa_wasm._runtime.platforms import demand_own_process
from pyspa_wasm._validation import parity_calls, parity_public
from pyspa_wasm._validation.javascript import (
    RuntimeMissingError,
    run_in_browser,
    run_in_javascriptcore,
    run_in_node,
    run_in_pyodide,
)
from pyspa_wasm._validation.nrel_values import TOLERANCES, differences
from pyspa_wasm._validation.parity_rows import COLUMNS, calendar_time, parity_rows, set_apart
from pyspa_wasm._validation.report import Report, table, verdict
from pyspa_wasm.errors import SpaRangeError
from pyspa_wasm.values import SpaResult

Comparison = dict[str, Any]

# A table of results has a row for each input: the fields of SpaResult, then the error code.
_FIELDS = SpaResult._fields


def _ours(rows: Array) -> Array:
    def one(row: list[float]) -> tuple[float, ...]:
        options: dict[str, Any] = dict(zip(COLUMNS[6:-1], row[6:-1], strict=True))
        try:
            return (*spa(calendar_time(row), **options, function=int(row[-1])), 0)
        except SpaRangeError as error:
            return (*NO_RESULT, error.code)

    with warnings.catch_warnings():
        # The rows span each input's whole range on purpose, so some look as if in another unit.
        warnings.filterwarnings("ignore", "temperature|pressure", UserWarning)
        return np.array(list(map(one, rows.tolist())))


def _from_bytes(results: bytes) -> Array:
    return np.frombuffer(results, "<f8").reshape(-1, len(_FIELDS) + 1)


def _masked(raw: Array, rows: Array) -> Array:
    return np.array(
        [
            (*(NO_RESULT if code else masked_result(values, int(function))), code)
            for (*values, code), function in zip(raw.tolist(), rows[:, -1], strict=True)
        ]
    )


def _differences(first: Array, second: Array) -> dict[str, Array]:
    return differences(
        *(dict(zip(_FIELDS, results.T, strict=False)) for results in (first, second))
    )


def _identical(first: Array, run: Callable[[], Array]) -> Comparison:
    try:
        second = run()
    except RuntimeMissingError as error:
        return {"status": "not run", "reason": str(error)}
    same = (first.view(np.int64) == second.view(np.int64)) | (np.isnan(first) & np.isnan(second))
    faulty = int(np.count_nonzero(~same.all(axis=1)))
    largest = {name: float(d.max()) for name, d in _differences(first, second).items()}
    return {"status": verdict(not faulty), "rows_at_fault": faulty, "largest": largest}


def _close(ours: Array, nrel: Array, rows: Array) -> Comparison:
    other_code = int(np.count_nonzero(ours[:, -1] != nrel[:, -1]))
    accepted = (ours[:, -1] == 0) & (nrel[:, -1] == 0)
    found = _differences(ours[accepted], nrel[accepted])

    def beyond(fields: tuple[str, ...], among: dict[str, Array]) -> Array:
        return np.asarray(np.any([among[name] > TOLERANCES[name] for name in fields], axis=0))

    judged, apart = {name: values.copy() for name, values in found.items()}, {}
    for reason, (marked, fields) in set_apart(rows[accepted]).items():
        apart[reason] = {
            "rows": int(marked.sum()),
            "beyond_tolerance": int(beyond(fields, found)[marked].sum()),
            "largest": {name: float(found[name][marked].max(initial=0)) for name in fields},
        }
        for name in fields:
            judged[name][marked] = 0
    faulty = int(beyond(_FIELDS, judged).sum()) + other_code
    return {
        "status": verdict(not faulty),
        "rows_at_fault": faulty,
        "largest": {name: float(values.max()) for name, values in judged.items()},
        "near_singular": apart,
    }


def _lines(comparisons: dict[str, Comparison], rows: int) -> list[str]:
    ran = {name: c for name, c in comparisons.items() if "largest" in c}
    lines = [
        f"{rows:,} inputs. Largest differences: angles in degrees, times and eot in seconds.",
        "",
    ]
    if ran:
        body = [(name, *(c["largest"][name] for c in ran.values())) for name in _FIELDS]
        lines += [*table([("", *ran), *body]), ""]
    for name, c in comparisons.items():
        demand = "1e-6 degrees and 0.05 s" if "near_singular" in c else "identical bits"
        detail = c.get("reason") or f"{demand}, {c['rows_at_fault']} rows at fault"
        if "exports_at_fault" in c:
            detail += (
                f"; of every export and call, {', '.join(c['exports_at_fault']) or 'none'} at fault"
            )
        lines.append(f"{c['status']}: {name}: {detail}")
        for reason, group in c.get("near_singular", {}).items():
            field, largest = max(group["largest"].items(), key=lambda item: item[1])
            lines.append(
                f"  set apart, {reason}: {group['rows']} rows, {group['beyond_tolerance']} beyond "
                "the tolerance" + (f", largest {largest:.3g} in {field}" if largest else "")
            )
    return lines


def outputs_in_python(rows: bytes, steps: bytes) -> bytes:
    """What rows.mjs gives, from this package instead. Pyodide runs it."""
    ours = _ours(np.frombuffer(rows, "<f8").reshape(-1, len(COLUMNS)))
    public = [call.expected.tobytes() for call in parity_public.public_calls()]
    return b"".join([ours.tobytes(), parity_calls.replay(parity_calls.from_json(steps)), *public])


def check_parity(
    nrel_folder: Path | None, browser: bool, jsc: bool, pyodide: Path | None, random_count: int
) -> Report:
    """Passes only if every comparison ran."""
    demand_own_process("The parity check", "other processes")
    module = None if nrel_folder is None else NrelModule(nrel_folder)
    rows = parity_rows(random_count)
    ours, calls = _ours(rows), list(parity_calls.steps())
    inputs = {"rows": rows.astype("<f8").tobytes(), "steps": parity_calls.as_json(calls)}
    replayed, public = parity_calls.replay(calls), list(parity_public.public_calls())
    inputs["calls"] = parity_public.as_json(public)

    def compare(run: Callable[[dict[str, bytes]], bytes]) -> Comparison:
        outputs = cache(lambda: run(inputs))
        found = _identical(ours, lambda: _from_bytes(outputs()[: ours.nbytes]))
        if "largest" not in found:
            return found
        faulty = parity_calls.exports_at_fault(calls, replayed, outputs()[ours.nbytes :])
        faulty += parity_public.calls_at_fault(public, outputs()[ours.nbytes + len(replayed) :])
        status = verdict(not faulty and not found["rows_at_fault"])
        return found | {"status": status, "exports_at_fault": faulty}

    engines: list[tuple[str, Any, bool]] = [
        ("Node", run_in_node, True),
        ("Chromium", run_in_browser, browser),
        ("JavaScriptCore", run_in_javascriptcore, jsc),
        ("Pyodide", partial(run_in_pyodide, pyodide or Path()), pyodide is not None),
    ]
    comparisons = {f"ours: wasmtime/{name}": compare(run) for name, run, asked in engines if asked}
    if module is not None:
        nrel = _masked(np.array(list(map(module.calculate, rows.tolist()))), rows)
        comparisons["NREL: wasmtime/Node"] = _identical(
            nrel, lambda: _masked(_from_bytes(run_in_node(inputs, module.path)), rows)
        )
        comparisons["ours/NREL"] = _close(ours, nrel, rows)
    passed = all(c["status"] == verdict(True) for c in comparisons.values())
    figures = {"rows": len(rows), "comparisons": comparisons}
    return Report(passed, _lines(comparisons, len(rows)), figures)
