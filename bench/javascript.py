"""The npm package beside its peers. javascript.mjs does the timing, in Node."""

import json
import shutil
import subprocess
from pathlib import Path
from typing import Any

from chart import duration
from timing import spread

_HERE = Path(__file__).resolve().parent
_TARGETS = {
    "one position": 0.5,
    "one day in a named zone": 1,
    "an array of positions": 3,
    "one day at an array of sites": 3,
}


def measure(rounds: int) -> dict[str, Any]:
    if not (shutil.which("node") and (_HERE.parent / "node_modules" / "suncalc").is_dir()):
        raise ImportError("needs Node, and `npm install` in the checkout")
    races = json.loads(subprocess.check_output(["node", _HERE / "javascript.mjs", str(rounds)]))
    figures = {}
    for title, race in races.items():
        unit = "s" if "day" in title else "degrees"
        for name, found in race.items():
            target = f" (target: {_TARGETS[title]}x)" if name == "suncalc" else ""
            ratio = f"{duration(found['ns'])}, {spread(found['ratios'])}{target}"
            figures[f"{title}: {name}"] = f"{ratio}, error {found['error']:.1e} {unit}"
    return figures
