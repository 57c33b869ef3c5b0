"""The rows of a study as a CSV file."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

from tas.io.tables.cells import guard


class HasRows(Protocol):
    def rows(self) -> list[dict[str, Any]]: ...


def render(study: HasRows) -> bytes:
    rows = study.rows()
    return to_csv([*map(list, rows[:1]), *([*map(_cell, row.values())] for row in rows)])


def _cell(value: object) -> object:
    if isinstance(value, float):
        return round(value, 6)
    return guard(value) if isinstance(value, str) and value else value


def to_csv(rows: Iterable[Sequence[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel assumes a code page
