"""NREL's C, from a copy of the npm package solar-spa that the user installed."""

from __future__ import annotations

import json
import re
import threading
from collections.abc import Sequence
from pathlib import Path
from struct import Struct
from typing import Any

from pyspa_wasm._runtime.engine import configuration, quiet_at_exit
from pyspa_wasm._runtime.platforms import demand_own_process
from pyspa_wasm.errors import SpaRuntimeError

KNOWN_VERSION = "3.0.0"
RESULT_ORDER = (
    "zenith",
    "azimuth_astro",
    "azimuth",
    "incidence",
    "sunrise",
    "sunset",
    "suntransit",
    "sun_transit_alt",
    "eot",
)
_RESULT = Struct("<9di")
_WHOLE_ARGUMENTS = (0, 1, 2, 3, 4, 17)
_INSTALL = f"Run `npm install solar-spa@{KNOWN_VERSION}`, and pass node_modules/solar-spa."
_ESCAPES = {"n": "\n", "r": "\r"}


def loader_path(folder: Path) -> Path:
    """The JavaScript file that holds the module, once the package and its version are checked."""
    nested = folder / "node_modules" / "solar-spa"
    folder = nested if nested.is_dir() else folder
    try:
        manifest = json.loads((folder / "package.json").read_bytes())
        name, version = manifest["name"], manifest["version"]
    except (OSError, ValueError, KeyError, TypeError):
        name = version = None
    if name != "solar-spa":
        raise ValueError(f"{folder} is not the folder of the npm package solar-spa. {_INSTALL}")
    if version != KNOWN_VERSION:
        raise ValueError(f"{folder} holds solar-spa {version}, an unknown version. {_INSTALL}")
    return folder / "wasm" / "spa-module.js"


def _module_and_names(script: str) -> tuple[bytes, dict[str, str]]:
    """The module sits in a string literal, a byte to a character, and its exports are minified."""
    literal = re.findall(r"binaryDecode\('((?:[^'\\]|\\.)*)'\)", script, re.DOTALL)[0]
    text = re.sub(r"\\(.)", lambda match: _ESCAPES.get(match[1], match[1]), literal)
    names = dict(re.findall(r'(\w+)(?:"\])?=wasmExports\["(\w+)"\]', script))
    names["start"] = re.findall(r'runtimeInitialized=true;wasmExports\["(\w+)"\]', script)[0]
    # As the loader does, take U+FFFD for a zero byte that an editor replaced.
    return text.replace("\ufffd", "\0").encode("latin-1"), names


def _unexpected_import(*_: object) -> None:
    raise SpaRuntimeError("NREL's module called the host, which it does only when it fails.")


class NrelModule:
    def __init__(self, folder: Path) -> None:
        demand_own_process("NREL's engine", "wasmtime")
        import wasmtime

        self.path = loader_path(folder)
        engine = quiet_at_exit(wasmtime.Engine)(configuration(compact=True))
        self._store = store = quiet_at_exit(wasmtime.Store)(engine)
        self._lock = threading.RLock()
        try:
            code, names = _module_and_names(self.path.read_bytes().decode("utf-8"))
            module = quiet_at_exit(wasmtime.Module)(engine, code)
            imports = [wasmtime.Func(store, i.type, _unexpected_import) for i in module.imports]
            exports: Any = wasmtime.Instance(store, module, imports).exports(store)
            wanted = ("start", "wasmMemory", "_spa_calculate_wrapper", "_spa_free_result")
            start, self._memory, self._calculate, self._free = (exports[names[n]] for n in wanted)
            start(store)
        except (OSError, ValueError, LookupError, wasmtime.WasmtimeError) as error:
            raise ValueError(f"{self.path} is missing or damaged. {_INSTALL}") from error

    def calculate(self, arguments: Sequence[float]) -> tuple[Any, ...]:
        """The values of RESULT_ORDER, stale ones included, then NREL's error code.

        The arguments are those of our single call, without the calendar.
        """
        typed = [int(a) if i in _WHOLE_ARGUMENTS else float(a) for i, a in enumerate(arguments)]
        with self._lock:
            address = self._calculate(self._store, *typed)
            result = self._memory.read(self._store, address, address + _RESULT.size)
            self._free(self._store, address)
        return _RESULT.unpack(result)
