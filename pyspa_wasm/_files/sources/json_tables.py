"""The table in one JSON object: in lists for its columns, or in one of pandas' layouts."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any

from pyspa_wasm._files.sources.records import cell_text, flat, record_rows
from pyspa_wasm._files.stops import Stop, Way

Rows = Iterator[list[str]]  # the names, and then each row
Rank = Callable[[list[str]], Any]  # says how like a header some names are


def _rows(names: list[Any], rows: Iterable[list[Any]]) -> Rows:
    for row in chain([names], rows):
        if not isinstance(row, list) or len(row) != len(names):
            raise ValueError(
                f"A row of the JSON does not have its {len(names)} values: {row!s:.60}"
            )
        yield list(map(cell_text, row))


def _indexed(names: list[Any], labels: list[Any], rows: Iterable[Any], rank: Rank) -> Rows:
    """An index that only counts the rows is left out. pandas writes its times as Unix's."""
    texts = list(map(cell_text, labels))
    if texts == [str(number) for number in range(len(texts))]:
        return _rows(names, rows)
    are_times = all(re.fullmatch(r"\d{12,13}", text) for text in texts)
    name = "time" if are_times and not rank(list(map(cell_text, names))).has_time else "index"
    return _rows([name, *names], ([text, *row] for text, row in zip(texts, rows, strict=True)))


def _of_pandas(document: dict[str, Any], rank: Rank) -> Rows | None:
    names, data = document.get("columns"), document.get("data")
    if isinstance(data, list) and isinstance(document.get("schema"), dict):  # orient="table"
        return record_rows(data)
    if isinstance(data, list) and isinstance(names, list):  # orient="split"
        labels = document.get("index", [str(number) for number in range(len(data))])
        if len(labels) == len(data) and all(isinstance(row, list) for row in data):
            return _indexed(names, labels, data, rank)
    outer, parts = list(document), list(document.values())
    if not all(
        isinstance(part, dict) and part and part.keys() == parts[0].keys() for part in parts
    ):
        return None
    inner = list(parts[0])
    is_one_record = rank([name for name, _ in flat(document)][:1000]).roles
    if is_one_record or any(isinstance(value, list | dict) for value in parts[0].values()):
        return None

    def like_names(keys: list[str]) -> tuple[int, bool]:
        return rank(keys[:1000]).roles, not keys[0][:1].isdigit()

    if like_names(inner) > like_names(outer):  # orient="index"
        return _indexed(inner, outer, ([part[key] for key in inner] for part in parts), rank)
    return _indexed(outer, inner, ([part[key] for part in parts] for key in inner), rank)


def _of_lists(document: dict[str, Any], name: str | None, rank: Rank) -> Rows | None:
    """As in {"hourly": {"time": [...], ...}}. Single values around them hold for every row."""
    parts = {"": document} | {key: v for key, v in document.items() if isinstance(v, dict)}
    tables = {
        title: part
        for title, part in parts.items()
        if any(isinstance(values, list) and rank([key]).has_time for key, values in part.items())
    }
    if not tables:
        return None
    if name is None and len(tables) == 1:
        name = next(iter(tables))
    if name not in tables:
        titles = ", ".join(tables)
        ways = (Way(f"--sheet {title!r}", {"sheet": title}) for title in tables)
        raise Stop(f"The JSON has the tables {titles:.300}. Name one with --sheet.", *ways)
    lists = {key: values for key, values in tables[name].items() if isinstance(values, list)}
    if len(lengths := set(map(len, lists.values()))) > 1:
        raise ValueError(
            f"The JSON's columns have from {min(lengths)} to {max(lengths)} values. Give each list "
            "one value for every row."
        )
    around = {n: v for n, v in (document | tables[name]).items() if not isinstance(v, list | dict)}
    rows = ([*row, *around.values()] for row in zip(*lists.values(), strict=True))
    return _rows([*lists, *around], rows)


def rows_of(document: dict[str, Any], name: str | None, rank: Rank) -> Rows | None:
    """None for an object that is itself one row."""
    return _of_lists(document, name, rank) or _of_pandas(document, rank)
