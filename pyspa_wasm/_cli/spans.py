"""--start and --end, or the one flag that stands in their place."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import click


class Span(NamedTuple):
    single_flag: str  # --time or --date
    single: str | None
    start: str | None
    end: str | None

    @property
    def is_range(self) -> bool:
        return self.start is not None or self.end is not None

    def ends(self, read: Callable[[str, str], int]) -> tuple[int, int]:
        """`read` takes a flag and its text, and gives a day or an instant."""
        if self.start is None or self.end is None or self.single is not None:
            raise click.UsageError(f"Give either {self.single_flag}, or both --start and --end.")
        first, last = read("--start", self.start), read("--end", self.end)
        if last <= first:
            raise click.UsageError(
                f"--end ({self.end}) is not included, so it must be after --start ({self.start})."
            )
        return first, last
