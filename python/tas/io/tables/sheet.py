"""A sheet as it is read from any kind of workbook, within the limits on size."""

import datetime as dt
import re
from collections import defaultdict

from tas.io.tables.grids import MAX_ROWS, Grid
from tas.model.errors import InputError
from tas.model.times import spreadsheet_span

MAX_CELLS = 30_000_000

_TELLING_FORMAT = re.compile(r"^00+$|h", re.I)


class Budget:
    """The cells of one workbook. A few bytes can ask for a great many."""

    def __init__(self) -> None:
        self.cells = 0

    def spend(self, cells: int, last_row: int = 0) -> None:
        self.cells += cells
        if last_row > MAX_ROWS or self.cells > MAX_CELLS:
            raise InputError(f"is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")


class Sheet:
    """Rows count from 1, and columns from 0."""

    def __init__(self, name: str, budget: Budget, hidden: bool = False) -> None:
        self.name, self.budget, self.hidden = name, budget, hidden
        self.rows: dict[int, list[object]] = {}
        self.hidden_rows: set[int] = set()
        self.struck: dict[int, set[int]] = defaultdict(set)
        self.merged: list[tuple[range, range]] = []  # rows and columns

    def put(self, number: int, at: int, cell: object) -> None:
        row = self.rows.setdefault(number, [])
        self.budget.spend(max(0, at + 1 - len(row)), number)
        row += [None] * (at + 1 - len(row))
        row[at] = cell

    def grid(self, source: str) -> Grid:
        spans: dict[int, list[range]] = {}
        height = max(self.rows, default=0)
        for rows, columns in self.merged:
            numbers = range(rows.start, min(rows.stop, height + 1))
            self.budget.spend(len(numbers))
            if columns.start < len(first := self.rows.get(rows.start, [])):
                for number in filter(self.rows.__contains__, numbers):
                    self.put(number, columns.start, first[columns.start])
                    if len(columns) > 1:
                        spans.setdefault(number, []).append(columns)
        return Grid(
            source,
            sorted(self.rows.items()),
            self.name,
            hidden=self.hidden,
            hidden_rows=self.hidden_rows,
            struck=dict(self.struck),
            spans=spans,
        )


def telling(number_format: str) -> str:
    """A format if it pads with zeros or shows the hour, and else nothing."""
    return number_format if _TELLING_FORMAT.search(number_format) else ""


def shown(cell: object, number_format: str | None) -> object:
    """A cell's value, with what its `telling` format adds: leading zeros, or a date's time."""
    padded = number_format and not number_format.strip("0")
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return f"{int(cell):0{len(number_format or '')}}" if padded else int(cell)
    if type(cell) is dt.date and number_format:
        cell = dt.datetime.combine(cell, dt.time())
    return None if cell == "" else spreadsheet_span(cell)


def span_of(seconds: float) -> dt.time | dt.timedelta:
    """A time cell: a clock time within the day, and a duration past it."""
    span = dt.timedelta(seconds=round(seconds, 3))
    return (dt.datetime.min + span).time() if span.days == 0 else span
