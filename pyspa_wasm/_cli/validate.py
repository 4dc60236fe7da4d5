"""The commands of validate.py."""

from __future__ import annotations

import sys

import click

from pyspa_wasm._validation.report import Report
from pyspa_wasm._validation.scenarios import check_scenarios
from pyspa_wasm._validation.timings import measure_timings

json_option = click.option("--json", "as_json", is_flag=True, help="Print the figures as JSON.")


def _finish(report: Report, as_json: bool) -> None:
    click.echo(report.as_json() if as_json else "\n".join(report.lines))
    sys.exit(0 if report.passed else 1)


@click.group(invoke_without_command=True)
@json_option
def validate(as_json: bool) -> None:
    """Run the 100 scenarios and time the calls. Exits non-zero on a failure."""
    scenarios, timings = check_scenarios(), measure_timings()
    lines = [*scenarios.lines, "", *timings.lines]
    _finish(Report(scenarios.passed, lines, scenarios.figures | timings.figures), as_json)
