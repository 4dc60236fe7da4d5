"""What differs in a browser's Python. .ci/pyodide.sh runs this there; elsewhere it pretends."""

import numpy as np
import pytest
from click.testing import CliRunner

from pyspa_wasm import SpaRuntimeError, position
from pyspa_wasm._cli.main import program
from pyspa_wasm._run import workers
from pyspa_wasm._runtime import platforms
from pyspa_wasm.nrel import NrelEngine
from support import assert_same_bits


@pytest.fixture(autouse=True)
def in_a_browser(monkeypatch):
    monkeypatch.setattr(platforms, "IS_IN_BROWSER", True)
    monkeypatch.setattr(workers, "IS_IN_BROWSER", True)


def test_threads_are_accepted_and_none_starts(monkeypatch):
    monkeypatch.delattr(workers.threading, "Thread")
    minutes = np.arange("2025-01", "2025-04", dtype="M8[m]")
    assert_same_bits(position(minutes, 50, 10, threads=4), position(minutes, 50, 10, threads=1))


def test_nrels_engine_says_that_it_cannot_work():
    with pytest.raises(SpaRuntimeError, match="needs wasmtime, which Pyodide lacks"):
        NrelEngine("anywhere")


@pytest.mark.parametrize("command", ["web", "validate parity"])
def test_a_command_says_so_in_one_line(command):
    result = CliRunner().invoke(program, command)
    assert result.exit_code == 1 and result.stderr.count("\n") == 1
    assert "which Pyodide lacks" in result.stderr
