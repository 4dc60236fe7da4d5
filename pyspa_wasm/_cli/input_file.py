"""`position --input`: its flags, and the user's rows with results added."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO

import click
import numpy as np

from pyspa_wasm._calls.position import position
from pyspa_wasm._cli.errors import note
from pyspa_wasm._cli.options import ReadBy, given, stacked
from pyspa_wasm._files.cells import Sheet, unique_names
from pyspa_wasm._files.headers import COLUMN_FLAGS
from pyspa_wasm._files.units import FLAG_UNITS
from pyspa_wasm._files.user_table import Hints, UserTable

_VALUE_FLAGS = {name: flag.removesuffix("-column") for name, flag in COLUMN_FLAGS.items()}
_DECIMALS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def _delimiter(text: str) -> str:
    mark = "\t" if text in ("tab", r"\t") else text
    if len(mark) != 1 or mark in '"\r\n ':
        raise ValueError(f"{text!r:.60} is not one character, or the word tab.")
    return mark


file_flags = stacked(
    *(
        click.option(flag, f"{name}_column", metavar="NAME", help=f"The column of the {name}.")
        for name, flag in COLUMN_FLAGS.items()
    ),
    *(
        click.option(
            f"--{name}-unit",
            type=click.Choice(units, case_sensitive=False),
            metavar=f"[{'|'.join(units)}]",
            help=f"[default: as the header says, or {units[0]}]",
        )
        for name, units in FLAG_UNITS.items()
    ),
    click.option("--day-first", is_flag=True, help="01/02/2025 is in February."),
    click.option("--month-first", is_flag=True, help="01/02/2025 is in January."),
    click.option("--year-first", is_flag=True, help="25/02/01 is in 2025."),
    click.option("--time-format", help="unix-s, unix-ms, excel, or a pattern like %d.%m.%Y %H:%M."),
    click.option(
        "--decimal",
        type=click.Choice(_DECIMALS),
        metavar="[point|comma]",
        help="[default: as found]",
    ),
    click.option(
        "--delimiter", type=ReadBy(_delimiter), metavar="CHARACTER", help="[default: as found]"
    ),
    click.option("--encoding", metavar="NAME", help="Such as cp1250. [default: as found]"),
)


def take_hints(options: dict[str, Any], zone: dt.tzinfo | None) -> Hints:
    """Removes the values of `file_flags` from the command's options."""
    orders = [order for order in ("day", "month", "year") if options.pop(f"{order}_first")]
    if len(orders) > 1:
        raise click.UsageError("Pass only one of --day-first, --month-first and --year-first.")
    return Hints(
        columns=given({name: options.pop(f"{name}_column") for name in COLUMN_FLAGS}),
        units=given({name: options.pop(f"{name}_unit") for name in FLAG_UNITS}),
        zone=zone,
        encoding=options.pop("encoding"),
        delimiter=options.pop("delimiter"),
        decimal=_DECIMALS.get(options.pop("decimal")),
        date_order=orders[0] if orders else None,
        time_format=options.pop("time_format"),
    )


def _sources(table: UserTable, flags: dict[str, Any]) -> str:
    """Says where each input comes from, and refuses a table that lacks a needed one."""
    for name in ("time", "latitude", "longitude"):
        if name not in table.sources and name not in flags:
            raise ValueError(
                f"No column holds the {name}. Name it with {COLUMN_FLAGS[name]}, or give one value "
                f"with {_VALUE_FLAGS[name]}. The header has: {', '.join(table.names):.300}"
            )
    parts = []
    for name, flag in _VALUE_FLAGS.items():
        if name in table.sources:
            overruled = f" (not from {flag})" if name in flags else ""
            parts.append(f"{name} from column {table.sources[name]}{overruled}")
        elif name in flags:
            parts.append(f"{name} from {flag}")
    return f"Using {', '.join(parts)}."


def rows_with_results(
    source: BinaryIO,
    hints: Hints,
    fields: Sequence[str],
    time_us: int | None,
    options: dict[str, Any],
) -> Iterator[Sheet]:
    notes: list[str] = []  # held until a block is done, so that an early error stands alone
    table = UserTable(source, hints, notes.append)
    notes.append(_sources(table, given(options | {"time": time_us})))
    names = unique_names([*table.names, *fields])[len(table.names) :]
    for field, name in zip(fields, names, strict=True):
        if name != field:
            notes.append(f"The input has a column {field!r}, so the result is in {name!r}.")
    for rows in table:
        utc_us = np.full(len(rows.cells[0]), time_us) if rows.utc_us is None else rows.utc_us
        inputs: dict[str, Any] = options | rows.numbers
        sun = position(utc_us.view("M8[us]"), fields=fields, **inputs)
        while notes:
            note(notes.pop(0))
        yield [*zip(table.names, rows.cells, strict=True), *zip(names, sun.values(), strict=True)]
