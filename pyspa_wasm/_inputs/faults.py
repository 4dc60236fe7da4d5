"""Errors and warnings about a caller's value."""

from __future__ import annotations

import os
import sys
import warnings
from typing import NamedTuple, TypeVar

Error = TypeVar("Error", bound=Exception)

_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


class Argument(NamedTuple):
    """A caller's argument, or one place within it, as an error names it: latitude[17]."""

    name: str
    place: tuple[int, ...] = ()

    def __str__(self) -> str:
        place = f"[{', '.join(map(str, self.place))}]" if self.place else ""
        return self.name + place

    def showing(self, value: object) -> str:
        return f"{self} ({value})" if self.place else str(value)

    def blame(self, value: object, error: Error) -> Error:
        vars(error).update(argument=self.name, index=self.place, value=value)
        return error

    def wrong_type(self, value: object, wanted: str) -> TypeError:
        message = f"{self} must be {wanted}, not {type(value).__name__}: {value!r:.60}"
        return self.blame(value, TypeError(message))

    def wrong_value(self, value: object, wanted: str) -> ValueError:
        return self.blame(value, ValueError(f"{self} is {value!r:.60}; it must be {wanted}."))


def warn(message: str) -> None:
    """Points at the caller's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)
