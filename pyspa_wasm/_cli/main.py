"""The program `pyspa-wasm`."""

from __future__ import annotations

import signal
import sys

import click

from pyspa_wasm import __version__
from pyspa_wasm._cli.crossings import crossings
from pyspa_wasm._cli.errors import PlainErrorGroup
from pyspa_wasm._cli.events import events
from pyspa_wasm._cli.plot import plot
from pyspa_wasm._cli.position import position
from pyspa_wasm._cli.sunlight import sunlight
from pyspa_wasm._cli.terrain import terrain
from pyspa_wasm._cli.validate import validate
from pyspa_wasm._cli.web import web


@click.group(
    "pyspa-wasm",
    cls=PlainErrorGroup,
    commands=[position, sunlight, events, crossings, terrain, plot, web, validate],
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(__version__, prog_name="pyspa-wasm", message="%(prog)s %(version)s")
def program() -> None:
    """Where the sun is, and when it rises and sets, for any place and year from -2000 to 6000.

    \b
    Examples:
      pyspa-wasm position --lat 39.74 --lon -105.18
      pyspa-wasm position --input logger.csv -o out.csv
      pyspa-wasm sunlight --input weather.epw -o out.csv
      pyspa-wasm events --lat 69.65 --lon 18.96 --timezone Europe/Oslo --twilight
      pyspa-wasm terrain map davos.tif --date 2025-12-21 -o winter.png
      pyspa-wasm plot sun-path --lat 60.17 --lon 24.94 --timezone Europe/Helsinki -o sun.png
    """


def main() -> None:
    # Unwinding removes the draft of an output file. Each system has only some of these signals.
    for name in ("SIGTERM", "SIGHUP", "SIGBREAK"):
        if (ending := getattr(signal, name, None)) and signal.getsignal(ending) == signal.SIG_DFL:
            signal.signal(ending, lambda number, _: sys.exit(128 + number))
    # On Windows, click would expand the % and [ ] of a --time-format or a column's name.
    program(prog_name="pyspa-wasm", windows_expand_args=False)
