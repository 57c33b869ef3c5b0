"""The rows of a study as a CSV file."""

import csv
import io
import math
from collections.abc import Iterable, Sequence
from itertools import starmap
from typing import Any, Protocol

from tas.io.tables.cells import guard
from tas.model.times import TOLERANCE, clock

_TIMES = ("enter", "mean_enter", "first_start", "last_return")


class HasRows(Protocol):
    def rows(self) -> list[dict[str, Any]]: ...


def render(study: HasRows) -> bytes:
    rows = [row if row.keys().isdisjoint(_TIMES) else _readable(row) for row in study.rows()]
    return to_csv([*map(list, rows[:1]), *([*starmap(_cell, row.items())] for row in rows)])


def _readable(row: dict[str, Any]) -> dict[str, Any]:
    """A row about a truck or a stop, in whole minutes, with its times also as clocks show them."""

    def rounded(name: str, value: float) -> float:
        if name in _TIMES:
            return math.floor(value + TOLERANCE)
        return round(value) if name.endswith("_min") else round(value, 4 if "chance" in name else 2)

    numbers = {
        name: rounded(name, value)
        for name, value in row.items()
        if isinstance(value, float) and math.isfinite(value)
    }
    return row | numbers | {f"{name}_clock": clock(row[name]) for name in _TIMES if name in row}


def _cell(name: str, value: object) -> object:
    if isinstance(value, float):
        return round(value, 6)
    is_users = isinstance(value, str) and value and name.removesuffix("_clock") not in _TIMES
    return guard(str(value)) if is_users else value


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page
