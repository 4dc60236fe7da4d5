"""The programs that hold other runtimes: where they are, their versions, and how to get them."""

from __future__ import annotations

import os
import re
import shutil
import subprocess

_CONDA = "conda install -c conda-forge"
_WABT = f"apt-get install wabt, or {_CONDA} wabt"
_INSTALL = {
    "node": f"apt-get install nodejs, or {_CONDA} nodejs",
    "chromium": "apt-get install chromium, or name it in the variable CHROME",
    "firefox": "apt-get install firefox-esr",
    "jsc": "apt-get install libjavascriptcoregtk-4.0-bin",
    "wast2json": _WABT,
    "spectest-interp": _WABT,
    "wasmer": f"{_CONDA} wasmer",
}
_OTHER_NAMES = {
    "chromium": ("chromium-browser", "google-chrome", "chrome"),
    "firefox": ("firefox-esr",),
}


class RuntimeMissingError(Exception):
    """A runtime is not installed, so its comparison cannot be run."""


def find_program(name: str) -> str:
    stated = os.environ.get("CHROME", "") if name == "chromium" else ""
    for candidate in filter(None, (stated, name, *_OTHER_NAMES.get(name, ()))):
        if path := shutil.which(candidate):
            return path
    raise RuntimeMissingError(f"{name} is not on PATH: {_INSTALL[name]}")


def version_of(name: str) -> str:
    """Empty for a program that does not tell."""
    if name == "jsc":  # it has no such flag, and would wait for input
        return ""
    command = [find_program(name), "--version"]
    try:
        done = subprocess.run(command, capture_output=True, check=False, timeout=20)
    except subprocess.TimeoutExpired:
        return ""
    found = re.search(rb"\d+(\.\d+)+", done.stdout)
    return found[0].decode() if found else ""
