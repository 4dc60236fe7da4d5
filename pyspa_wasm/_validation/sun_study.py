"""Sun Study references: hourly values from NREL's web calculator."""

from __future__ import annotations

from pathlib import Path
from typing import Any

import numpy as np

from pyspa_wasm._calls.spa import SPA_ZA_RTS, spa
from pyspa_wasm._files.sun_study import TIME_KEYS, Study, read_study
from pyspa_wasm._validation.nrel_values import differences
from pyspa_wasm._validation.report import Report, table, verdict
from pyspa_wasm.errors import SpaRangeError

# Degrees and seconds. The references' own tolerances are 1 arcminute and 1 hour.
_TOLERANCES = {"altitude": 1e-5, "azimuth": 1e-5, "sunrise": 0.1, "sunset": 0.1}
_KEY_OF_CODE = {**dict(enumerate(TIME_KEYS, 1)), 8: "utcOffset", 9: "longitude", 10: "latitude"}


def _largest_errors(study: Study) -> dict[str, float]:
    rows = []
    options = study.options | {"pressure": 0, "function": SPA_ZA_RTS}  # no air: unrefracted
    for index, time in enumerate(study.times):
        try:
            rows.append(spa(time, study.latitude, study.longitude, **options))
        except SpaRangeError as error:
            row = f"values[{index}]." if error.code <= len(TIME_KEYS) else ""
            raise ValueError(
                f'the key "{row}{_KEY_OF_CODE.get(error.code, "options")}": {error}'
            ) from None
    ours = dict(zip(rows[0]._fields, np.array(rows).T, strict=True))
    altitude, azimuth, sunrise, sunset = np.array(study.results, float).T
    found = differences(ours, ours | {"azimuth": azimuth, "sunrise": sunrise, "sunset": sunset})
    found["altitude"] = np.abs(90 - ours["zenith"] - altitude)
    return {name: float(found[name].max()) for name in _TOLERANCES}


def _outcome(path: Path) -> dict[str, Any]:
    try:
        study = read_study(path)
        errors = _largest_errors(study)
    except (OSError, TypeError, ValueError) as error:
        return {"file": path.name, "passed": False, "malformed": str(error)}
    passed = all(errors[name] <= limit for name, limit in _TOLERANCES.items())
    return {"file": path.name, "passed": passed, "rows": len(study.times), "largest": errors}


def check_sun_study(path: Path) -> Report:
    paths = sorted(path.glob("*.[jJ][sS][oO][nN]")) if path.is_dir() else [path]
    if not paths:
        raise ValueError(f"{path} holds no .json files.")
    outcomes = list(map(_outcome, paths))
    read = [outcome for outcome in outcomes if "largest" in outcome]
    largest = {
        name: max((o["largest"][name] for o in read), default=np.nan) for name in _TOLERANCES
    }
    rows = [(verdict(o["passed"]), *o["largest"].values(), o["file"]) for o in read]
    count, row_count = sum(o["passed"] for o in outcomes), sum(o["rows"] for o in read)
    lines = [
        "Largest errors, in degrees and seconds",
        *table([("", *_TOLERANCES, ""), *rows, ("", *largest.values(), "all files")]),
        *(f"FAIL  {o['file']}: {o['malformed']}" for o in outcomes if "malformed" in o),
        "",
        f"{count}/{len(outcomes)} files passed, {row_count} rows: within 1e-5 degrees and 0.1 s",
    ]
    return Report(
        count == len(outcomes), lines, {"rows": row_count, "largest": largest, "files": outcomes}
    )
