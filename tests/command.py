"""Runs the command line within this process, as a user's shell would see it."""

import csv
import io
import shlex
from typing import NamedTuple

import pytest
from click.testing import CliRunner

from pyspa_wasm import position
from pyspa_wasm._cli.main import program

READ = "position --input -"
AT = f"{READ} --lat 50 --lon 4"


class Outcome(NamedTuple):
    text: str
    notes: str

    @property
    def rows(self):
        return list(csv.DictReader(io.StringIO(self.text)))

    def floats(self, name):
        return [float(row[name] or "nan") for row in self.rows]


def _invoke(line, more, stdin):
    arguments = [*shlex.split(line), *map(str, more)]
    return CliRunner().invoke(program, arguments, stdin, catch_exceptions=False)


def run(line, *more, stdin=None):
    result = _invoke(line, more, stdin)
    assert result.exit_code == 0, result.stderr
    return Outcome(result.stdout_bytes.decode(), result.stderr)


def outcome(line, *more, stdin=None):
    """None if the input is refused."""
    result = _invoke(line, more, stdin)
    return None if result.exit_code else Outcome(result.stdout_bytes.decode(), result.stderr)


def refusal(line, *more, stdin=None):
    """The one line of the error. Only notes on how the input was read may come before it."""
    result = _invoke(line, more, stdin)
    *notes, error = result.stderr.splitlines()
    assert result.exit_code != 0
    assert error.startswith("Error: ")
    assert all(note.startswith(("Using ", "The ")) for note in notes)
    return error


def assert_at(out, times, latitude=50, longitude=4, **options):
    expected = position(times, latitude, longitude, **options)
    for name in expected:
        assert out.floats(name) == pytest.approx(expected[name].tolist(), abs=1e-8, nan_ok=True)
