"""The zone of each row: from its heading, from a column, from the file, or from the flag."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from pyspa_wasm._files.sources.delimited import Block, CellError, located
from pyspa_wasm._files.tables.headers import Header, Heading, name_key
from pyspa_wasm._files.tables.numbers import MISSING, unit_key
from pyspa_wasm._files.times.local import written_zone
from pyspa_wasm._inputs.columns import Array
from pyspa_wasm._inputs.zones import read_zone

_UTC_OFFSET = r"(?i)(?<![a-z])(?:UTC|GMT)(?:\s?[+\u2212-]\s?\d\d?(?::?\d\d|\.\d+)?)?(?![a-z\d])"
_PER_HOUR = {"min": 60, "minute": 60, "s": 3600, "sec": 3600, "second": 3600}
_WAYS = 'Write it as Europe/Oslo or +02:00, or pass --timezone-column "" and --timezone.'


def zone_in_heading(headings: list[Heading]) -> dt.tzinfo | None:
    """As in "time_utc", "Time (UTC+2)" or "Time [Europe/Oslo]"."""
    for heading in headings:
        for text in (heading.name, heading.remark):
            if offset := re.search(_UTC_OFFSET, text):
                return written_zone(offset[0].replace(" ", "").replace("\u2212", "-"))
        if re.fullmatch(r"[A-Za-z]{4,}/[\w/+-]+", heading.remark):
            with suppress(ValueError):
                return read_zone(heading.remark)
    return None


def zone_column(header: Header, free: list[Heading], block: Block, needed: bool) -> Heading | None:
    """An offset is surer than a name, where both are given: it settles a repeated hour."""
    found = list(header.roles.get("timezone", []))
    for heading in free:
        key, cells = name_key(heading.name), set(block.columns[heading.place]) - {""}
        if not cells or not re.search("zone|offset|^tz|^utc|^gmt", key):
            continue
        if all(
            re.fullmatch(rf"[A-Z][a-z]+/[\w/+-]+|[+-]\d\d:\d\d|(?:{_UTC_OFFSET[4:]})", c)
            for c in cells
        ):
            found += [heading] * (
                not key.startswith("study")
            )  # Movebank's is not that of its times
        elif (
            needed
            and not found
            and key.startswith(("offset", "utc", "gmt", "tz"))
            and all(re.fullmatch(r"[+-]?\d+([.,]\d+)?", cell) for cell in cells)
        ):
            raise ValueError(
                f"The column {heading.name!r} may hold offsets from UTC. Pass --timezone-column "
                f"{heading.name!r}, or --ignore-column {heading.name!r}."
            )
    return min(found, key=lambda heading: "offset" not in name_key(heading.name), default=None)


class Zones(NamedTuple):
    column: Heading | None
    fallback: dt.tzinfo | None  # where that column is absent or empty

    def _read(self, cell: str) -> dt.tzinfo | None:
        assert self.column is not None
        if cell.casefold() in MISSING:
            return self.fallback
        text = cell.replace("\u2212", "-").replace(",", ".").removeprefix("'")
        if per_hour := _PER_HOUR.get(unit_key(self.column.remark)):
            return read_zone(float(text) / per_hour)
        if re.fullmatch(r"[+-]?\d{3}", text):  # minutes, or hours and minutes?
            raise ValueError(text)
        return written_zone(text)

    def groups(self, block: Block, wanted: Array) -> Iterator[tuple[dt.tzinfo | None, Array]]:
        """Each zone of the wanted rows, and which rows have it."""
        if self.column is None:
            yield self.fallback, wanted
            return
        cells = block.columns[self.column.place]
        texts = np.array(cells, object)
        for cell in dict.fromkeys(texts[wanted]):
            rows = wanted & (texts == cell)
            try:
                zone = self._read(cell)
            except ValueError:
                with located(block, repr(self.column.name), cells):
                    raise CellError(rows.argmax(), f"is not a time zone. {_WAYS}") from None
            yield zone, rows
