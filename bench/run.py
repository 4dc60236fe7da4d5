"""Time pyspa-wasm and its peers in one run: python bench/run.py --help"""

import json
import os
import platform
import re
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import click

import chart
import command_line
import elevation_models
import floors
import in_pyodide
import javascript
import long_tables
import scale
import terrain
import world_grid
import years_light
from pyspa_wasm._validation.report import table
from race import CONTENDERS, Field
from works import WORKS

STUDIES = {
    "scale": scale.measure,
    "floors": floors.measure,
    "terrain": terrain.measure,
    "models": elevation_models.measure,
    "light": years_light.measure,
    "tables": long_tables.measure,
    "dask": world_grid.measure,
    "csv": command_line.measure,
    "javascript": javascript.measure,
    "pyodide": in_pyodide.measure,
}


def machine() -> str:
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    hardware = f"{named[1] if named else platform.machine()}, {os.cpu_count()} cores"
    software = ", ".join(f"{name} {version(name)}" for name in ("wasmtime", "numpy"))
    return f"{hardware}, {platform.system()}, Python {platform.python_version()}, {software}"


def race_lines(race: dict[str, Any]) -> list[str]:
    ns, ratio = race["ns_per_row"], race["ratio"]
    if race["ours"] not in ns:
        return [f"{race['title']}: not measured, for want of an extra"]
    rows = [
        (
            "",
            name,
            chart.duration(t),
            f"{t / ns[race['ours']]:,.2f}x",
            f"error {error:.1e}" if error else "",
        )
        for name, t in ns.items()
        for error in [race["trials"][name]["error"]]
    ]
    if "spread" in race:
        rows.append(("", f"{race['pairs']} pairs with {race['rival']}", "", race["spread"], ""))
    if race["target"] is None:
        return [race["title"], *table(rows)]
    outcome = "not measured" if ratio is None else "met" if ratio >= race["target"] else "MISSED"
    return [
        f"{race['title']}: target {race['target']:.3g}x {race['rival']}, {outcome}",
        *table(rows),
    ]


def agreement_lines(works: dict[str, Any], earlier: dict[str, Any]) -> list[str]:
    changes = {
        key: race["ratio"] / earlier[key]["ratio"] - 1
        for key, race in works.items()
        if race["ratio"] and earlier.get(key, {}).get("ratio")
    }
    apart = [("", key, f"{change:+.0%}") for key, change in changes.items() if abs(change) > 0.1]
    return [
        f"{len(changes) - len(apart)} of {len(changes)} ratios are within 10% of the last run's.",
        *(table(apart) if apart else []),
    ]


def _shown(error: float | None) -> str:
    return "" if error is None else f"{error:.1e}"


def contender_lines(about: dict[str, dict[str, Any]]) -> list[str]:
    rows = [
        (name, "missing", facts["missing"])
        if "missing" in facts
        else (name, facts["version"] or "", _shown(facts["error_deg"]))
        for name, facts in about.items()
    ]
    return table([("package", "version", "largest error against NREL, degrees"), *rows])


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice([*WORKS, *STUDIES]))
@click.option("--rounds", default=7, show_default=True, type=click.IntRange(1))
@click.option("--rivals-only", is_flag=True, help="Leave out the peers that no target names.")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of the table.")
@click.option(
    "--out",
    default="build/bench",
    show_default=True,
    type=click.Path(file_okay=False, path_type=Path),
    help="The folder for results.json and the charts.",
)
def main(parts: tuple[str, ...], rounds: int, rivals_only: bool, as_json: bool, out: Path) -> None:
    """Run the named PARTS, or all. Peers come from `pip install ".[bench]"` and `npm install`."""

    def say(lines: list[str]) -> None:
        click.echo("\n".join([*lines, ""]), err=as_json)

    keys = [key for key in parts or WORKS if key in WORKS]
    named = {name for key in keys for name in (WORKS[key].ours, WORKS[key].rival)}
    field = Field([name for name in CONTENDERS if keys and (name in named or not rivals_only)])
    results: dict[str, Any] = {"machine": machine(), "contenders": field.about, "works": {}}
    say([machine(), "", *contender_lines(field.about)])
    for key in keys:
        results["works"][key] = field.race(key, rounds)
        say(race_lines(results["works"][key]))
    field.close()
    for key in parts or STUDIES:
        if key in STUDIES:
            try:
                results[key] = STUDIES[key](rounds)
            except ImportError as error:
                results[key] = {"missing": str(error)}
            say([key, *table([("", *item) for item in results[key].items()])])

    out.mkdir(parents=True, exist_ok=True)
    if (out / "results.json").exists():
        earlier = json.loads((out / "results.json").read_text(encoding="utf-8"))
        say(agreement_lines(results["works"], earlier["works"]))
    (out / "results.json").write_text(json.dumps(results, indent=2), encoding="utf-8")
    if find_spec("matplotlib") is None:
        say(["matplotlib is missing: no chart."])
    else:
        chart.draw(results, out)
    if as_json:
        click.echo(json.dumps(results, indent=2))


if __name__ == "__main__":
    main()
