"""Holds off `fork` while a thread has a lock that the child would wait on forever.

Python locks a module while it imports it, and wasmtime has locks for compiling and for its types.
"""

from __future__ import annotations

import os
import threading

# Re-entrant, because a signal handler may call us while its thread holds it.
_lock = threading.RLock()


def no_fork() -> threading.RLock:
    return _lock


def _renew() -> None:
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(
        before=lambda: _lock.acquire(),
        after_in_parent=lambda: _lock.release(),
        after_in_child=_renew,
    )
