"""A folder for wasmtime's own compilation cache, guarded by checksums.

wasmtime does not verify an entry: one with a flipped bit is loaded and run as machine code. So
each entry's CRC-32 is recorded as the name of an empty file, and an entry without one is deleted.
"""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Iterator
from contextlib import suppress


def _user_cache_folder() -> str:
    configured = os.environ.get("LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME", "")
    default = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return configured if os.path.isabs(configured) else os.path.expanduser(default)


def _read(path: str) -> bytes:
    with open(path, "rb") as file:
        return file.read()


class CompilationCache:
    def __init__(self, module_id: str) -> None:
        self._folder = os.path.join(_user_cache_folder(), "pyspa-wasm", module_id)
        self._entries = os.path.join(self._folder, "wasmtime")
        self._was_in_order = False

    def prepare(self) -> str | None:
        """Drop damaged entries. Return wasmtime's settings file, or None to go without a cache."""
        if not os.path.isabs(self._folder):  # no home folder
            return None
        try:
            recorded = {entry: os.path.exists(record) for entry, record in self._entry_records()}
            for entry in recorded:
                if not recorded[entry]:
                    os.unlink(entry)
            self._was_in_order = set(recorded.values()) == {True}
            return self._settings_file()
        except (OSError, UnicodeError):
            return None

    def record_new_entries(self) -> None:
        """Skipped on a warm start. An entry missed thereby costs one more compile, once."""
        with suppress(OSError):
            for _, record in () if self._was_in_order else self._entry_records():
                open(record, "wb").close()

    def _entry_records(self) -> Iterator[tuple[str, str]]:
        for folder, _, names in os.walk(self._entries):
            for name in names:
                if "." not in name:  # the rest are wasmtime's statistics and locks
                    entry = os.path.join(folder, name)
                    checksum = zlib.crc32(_read(entry))
                    yield entry, os.path.join(self._folder, f"{name}.{checksum:08x}")

    def _settings_file(self) -> str:
        quoted = self._entries.replace("\\", "\\\\").replace('"', '\\"')
        # With equal levels, wasmtime never recompresses an entry, which would change its CRC.
        wanted = (
            f'[cache]\ndirectory = "{quoted}"\n'
            "baseline-compression-level = 3\noptimized-compression-level = 3\n"
        ).encode()
        path = os.path.join(self._folder, "settings.toml")
        with suppress(FileNotFoundError):
            if _read(path) == wanted:
                return path
        os.makedirs(self._folder, mode=0o700, exist_ok=True)
        draft = f"{path}.{os.getpid()}"
        try:
            with open(draft, "wb") as file:
                file.write(wanted)
            os.replace(draft, path)
        finally:
            with suppress(FileNotFoundError):
                os.unlink(draft)
        return path
