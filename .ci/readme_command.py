"""Runs one of the README's two commands, in its form for this system: validate, or test."""

import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
START = "python -m venv" if os.name == "nt" else "python3 -m venv"
END = {"validate": "validate.py", "test": "pytest -n auto"}[sys.argv[1]]

lines = (ROOT / "README.md").read_text(encoding="utf-8").splitlines()
(command,) = (line for line in lines if line.startswith(START) and line.endswith(END))
sys.exit(subprocess.call(command, shell=True, cwd=ROOT))
