"""Atheris targets for the readers of text. Any input gives a result or a ValueError."""

import csv
import datetime as dt
import io
import json
import linecache
import sys
from contextlib import suppress
from functools import partial
from zoneinfo import ZoneInfo

import atheris

with atheris.instrument_imports(include=["pyspa_wasm"]):
    from pyspa_wasm import spa
    from pyspa_wasm._cli import advice, position
    from pyspa_wasm._cli.time_range import read_step
    from pyspa_wasm._files.hints import Hints
    from pyspa_wasm._files.output.writers import WRITERS
    from pyspa_wasm._files.sources import text_stream
    from pyspa_wasm._files.times.local import written_zone
    from pyspa_wasm._files.times.reader import TimeReader
    from pyspa_wasm._inputs.faults import Argument
    from pyspa_wasm._inputs.times.instants import nanoseconds, read_time
    from pyspa_wasm._runtime.abi import NO_TIME

_ZONE = ZoneInfo("America/New_York")


def _check_refusal(error: ValueError) -> None:
    """A message from NumPy or Python would name neither the cause nor the fix."""
    trace = error.__traceback__
    while trace and trace.tb_next:
        trace = trace.tb_next
    assert trace is not None
    source = linecache.getline(trace.tb_frame.f_code.co_filename, trace.tb_lineno)
    if not source.lstrip().startswith("raise"):
        raise error


def times(data: bytes) -> None:
    text = data.decode(errors="ignore").replace("\0", "")
    instants = set()
    for read in (read_step, written_zone, lambda when: spa(when, 40, -74, timezone=_ZONE)):
        try:
            read(text)
        except ValueError as error:
            _check_refusal(error)
    with suppress(ValueError):
        reading = read_time(text, Argument("when"), has_zone=True)
        if reading is not None:
            instants.add((reading.wall_ns - nanoseconds(reading.offset or dt.timedelta(0))) // 1000)
    for time_format in ("unix-s", "unix-ns", "excel", None):
        try:
            wall, offset = (int(part[0]) for part in TimeReader("day", time_format).read([text]))
        except ValueError as error:
            _check_refusal(error)
            continue
        if time_format is None:
            instants.add(wall - (0 if offset == NO_TIME else offset))
    assert len(instants) <= 1, "the library and the command line read this text differently"


def table(data: bytes) -> None:
    text_stream.PIECE_BYTES = 64  # so that short inputs cross the seams between pieces
    place = {"latitude": 40.0, "longitude": -74.0}
    sys.stdin = io.TextIOWrapper(io.BytesIO(data))
    rows = advice.advised(partial(position._file_sheets, ["zenith"]), "-", Hints(zone=_ZONE), place)
    try:
        sheets = list(rows)
    except ValueError as error:
        _check_refusal(error)
        return
    written = {}
    for form in ("csv", "json", "table"):
        WRITERS[form](sheets, out := io.BytesIO())
        written[form] = out.getvalue().decode()
    header, *records = csv.reader(io.StringIO(written["csv"], newline=""))
    assert {len(record) for record in records} <= {len(header)}
    assert len(records) == len(json.loads(written["json"]))
    assert not any(cell.startswith(("=", "@")) for record in records for cell in record)


if __name__ == "__main__":
    vars(advice)["note"] = lambda _: None
    atheris.Setup(sys.argv[:1] + sys.argv[2:], {"times": times, "table": table}[sys.argv[1]])
    atheris.Fuzz()
