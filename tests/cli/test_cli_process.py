"""The command line as a real process: files, pipes, signals and terminals."""

import os
import signal
import subprocess
import sys
import time
from contextlib import suppress
from subprocess import PIPE

import pytest

from command import refusal, run
from support import run_python

PROGRAM = [sys.executable, "-m", "pyspa_wasm"]
PLACE = ["position", "--lat=40", "--lon=-105", "--tz=0"]
ENDLESS = [*PROGRAM, *PLACE, "--start=2000-01-01", "--end=2300-01-01", "--step=1s"]
LOG = "time,lat,lon,site\n2025-06-21T16:00Z,40,-105,Tromsø\n"


def test_a_file_may_be_its_own_output(tmp_path):
    path, link = tmp_path / "log.csv", tmp_path / "link.csv"
    path.write_text(LOG, encoding="utf-8")
    path.chmod(0o640)
    mode = path.stat().st_mode  # Windows keeps only whether it may be written
    link.symlink_to(path)
    run("position --input", link, "-o", link)
    assert path.read_text(encoding="utf-8") == run("position --input -", stdin=LOG).text
    assert link.is_symlink()
    assert path.stat().st_mode == mode


@pytest.mark.posix
@pytest.mark.parametrize("name", ["/dev/stdout", "/dev/fd/1"])
def test_the_file_behind_standard_output_is_not_replaced(name, tmp_path):
    path = tmp_path / "all.txt"
    path.write_text("earlier\n")
    with path.open("a") as file:
        subprocess.run([*PROGRAM, *PLACE, "-o", name], stdout=file, check=True)
    assert path.read_text("utf-8").startswith("earlier\ntime,zenith")


@pytest.mark.parametrize("form", ["csv", "parquet"])
def test_a_late_failure_leaves_the_file_as_it_was(form, tmp_path):
    path = tmp_path / "log.csv"
    content = (LOG + LOG.splitlines(True)[1] * 20_000 + "soon,40,-105,\n").encode()
    path.write_bytes(content)
    assert "line 20003" in refusal(f"position --format {form} --input", path, "-o", path)
    assert path.read_bytes() == content
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.posix
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_no_draft(number, tmp_path):
    def listen():  # a shell's background job inherits an ignored SIGINT
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    with subprocess.Popen(
        [*ENDLESS, "-o", tmp_path / "sun.csv"], stderr=PIPE, preexec_fn=listen
    ) as child:
        while child.poll() is None and not any(path.stat().st_size for path in tmp_path.iterdir()):
            time.sleep(0.01)
        child.send_signal(number)
        assert b"Traceback" not in child.communicate(timeout=60)[1]
    assert child.returncode != 0
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("form", ["csv", "table", "json", "sun-study", "parquet"])
def test_a_closed_pipe_ends_quietly(form):
    with subprocess.Popen([*ENDLESS, "--format", form], stdout=PIPE, stderr=PIPE) as child:
        assert child.stdout.read(100)
        child.stdout.close()
        assert (child.wait(60), child.stderr.read()) == (0, b"")


@pytest.mark.parametrize("start", [b"", LOG.encode(), LOG.encode() + b'"'])
def test_an_endless_line_is_refused_without_waiting_for_its_end(start):
    command = [*PROGRAM, "position", "--input=-", "-o", os.devnull]
    with subprocess.Popen(command, stdin=PIPE, stderr=PIPE, bufsize=0) as child:
        with suppress(OSError):  # a broken pipe, which on Windows is EINVAL
            child.stdin.write(start + (b"x\n" if start.endswith(b'"') else b"xx") * 2_000_000)
        assert child.wait(60) == 1
        assert b"over 1 MB" in child.stderr.read()


def test_output_is_utf8_in_any_locale():
    variables = os.environ | {"LC_ALL": "C", "PYTHONIOENCODING": "ascii", "PYTHONUTF8": "0"}
    command = [*PROGRAM, "position", "--input=-"]
    assert "Tromsø".encode() in subprocess.check_output(command, input=LOG.encode(), env=variables)


def on_terminal(stream, *arguments):
    ours, theirs = os.openpty()
    shown = b""
    with subprocess.Popen([*PROGRAM, *PLACE, *arguments], **{stream: theirs}) as child:
        os.close(theirs)
        with suppress(OSError):
            while piece := os.read(ours, 4096):
                shown += piece
    os.close(ours)
    assert child.returncode == 0
    return shown.decode()


@pytest.mark.posix
def test_a_terminal_gets_a_table():
    assert on_terminal("stdout").splitlines()[0].split() == ["time", "zenith", "azimuth"]


@pytest.mark.posix
def test_long_work_alone_shows_a_progress_bar():
    flags = ["--start=2025-01-01", "--end=2026-01-01", "-o", os.devnull]
    assert "100%" in on_terminal("stderr", *flags, "--step=1min")
    assert on_terminal("stderr", *flags, "--step=1h") == ""


@pytest.mark.parametrize(
    ("module", "extra", "line"),
    [
        ("pyarrow", "parquet", "position -o sun.parquet"),
        ("matplotlib", "plot", "plot daylight -o sun.png"),
    ],
)
def test_a_missing_extra_gives_its_install_command(module, extra, line, tmp_path):
    code = f"""
        import os, sys
        os.chdir(sys.argv[1])
        sys.modules[{module!r}], sys.stderr = None, sys.stdout
        from pyspa_wasm._cli.main import program
        try:
            program("{line} --lat 40 --lon 3 --tz 0".split())
        except SystemExit as end:
            assert end.code == 1
    """
    assert f'pip install ".[{extra}]"' in run_python(code, tmp_path)
    assert list(tmp_path.iterdir()) == []
