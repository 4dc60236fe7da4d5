"""The npm package beside its peers. javascript.mjs does the timing, in Node."""

import json
import shutil
import statistics
import subprocess
from pathlib import Path
from typing import Any

from chart import duration
from timing import ratio_of
from works import OURS

_HERE = Path(__file__).resolve().parent
_TARGETS = {
    "one position": 0.5,
    "one day in a named zone": 1,
    "an array of positions": 3,
    "one day at an array of sites": 3,
}


def measure(rounds: int) -> dict[str, Any]:
    """Each round has a process of its own, since V8 does not optimise alike in each."""
    if not (shutil.which("node") and (_HERE.parent / "node_modules" / "suncalc").is_dir()):
        raise ImportError("needs Node, and `npm install` in the checkout")
    command = ["node", str(_HERE / "javascript.mjs")]
    runs = [json.loads(subprocess.check_output(command)) for _ in range(rounds)]
    figures: dict[str, Any] = {}
    for title, race in runs[0].items():
        unit = "s" if "day" in title else "degrees"
        ns = {name: [lap for run in runs for lap in run[title][name]["ns"]] for name in race}
        for name, found in race.items():
            time = duration(statistics.median(ns[name]))
            error = "" if found["error"] is None else f", error {found['error']:.1e} {unit}"
            figures[f"{title}: {name}"] = time + error
            if name != OURS:
                target = f" (target: {_TARGETS[title]})" if name == "suncalc" else ""
                pairs = zip(ns[name], ns[OURS], strict=True)
                figures[f"{title}: {name}, ratio{target}"] = ratio_of(pairs)
    return figures
