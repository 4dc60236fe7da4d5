"""Other runtimes' own runners for a .wast script."""

from __future__ import annotations

import re
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from pyspa_wasm._validation.programs import find_program
from pyspa_wasm._validation.wast import Script

_SCRIPT = "parity.wast"
# WABT starts a failure with the file and line, and Wasmer ends it with the line and column.
_FAILED_LINE = rf"(?m){re.escape(_SCRIPT)}:(\d+):|\((\d+):\d+\)$"


class Runner(NamedTuple):
    name: str
    commands: tuple[tuple[str, ...], ...]

    @property
    def program(self) -> str:
        return self.commands[-1][0]


RUNNERS = (
    Runner(
        "WABT's interpreter",
        (("wast2json", _SCRIPT, "-o", "parity.json"), ("spectest-interp", "parity.json")),
    ),
    Runner("Wasmer, Cranelift", (("wasmer", "wast", "--cranelift", _SCRIPT),)),
    Runner("Wasmer, LLVM", (("wasmer", "wast", "--llvm", _SCRIPT),)),
)


def cases_at_fault(runner: Runner, script: Script) -> list[str]:
    """Empty only if the runner went through the whole script and found nothing wrong."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, _SCRIPT).write_text(script.text, encoding="utf-8", newline="\n")
        for program, *arguments in runner.commands:
            command = [find_program(program), *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, check=False)
            said = (done.stdout + done.stderr).decode(errors="replace")
            # WABT's status is its count of failures, which wraps at 256. So lines decide too.
            lines = [int(a or b) for a, b in re.findall(_FAILED_LINE, said)]
            if lines or done.returncode:
                named = [case for case in map(script.case_at, lines[:100]) if case]
                return named or [f"{program} failed: {said.strip()[-300:]}"]
    return []
