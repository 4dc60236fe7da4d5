#!/usr/bin/env bash
# A PyInstaller build of a user's program, with no options of its own, from the wheel in $2.
set -euo pipefail
python3 -m venv "$1/venv"
cd "$1"
venv/bin/pip install pyinstaller "$2"
cat >app.py <<'END'
import pyspa_wasm
print(pyspa_wasm.position(["2020-06-21T12:00Z"], 50, 10, delta_t="auto").zenith.round(2))
END
venv/bin/pyinstaller --log-level ERROR app.py
dist/app/app | grep -F '[27.58]'
