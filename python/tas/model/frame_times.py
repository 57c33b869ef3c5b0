"""The times that pandas hands over, which cannot tell a date or a clock time from a date-time."""

import datetime as dt
from collections.abc import Sequence
from typing import Any

from tas.model.text import counted
from tas.model.times import spreadsheet_span


def with_long_times(column: Sequence[object]) -> list[object]:
    """The column with each 25:30 that came from a workbook as a duration.

    1900-01-01 01:30 is 01:30 from `strptime`, but 25:30 from a workbook. Only a workbook mixes
    such values with plain clock times, or with later days of that year.
    """
    if not any(
        isinstance(cell, dt.time)
        or (isinstance(cell, dt.datetime) and cell.year == 1900 and cell.day > 1)
        for cell in column
    ):
        return list(column)
    return [spreadsheet_span(cell) for cell in column]


def is_midnight(cell: object) -> bool:
    return isinstance(cell, dt.datetime) and cell.year > 1900 and cell.time() == dt.time()


def midnight_doubt(count: int) -> str:
    return (
        f"{counted(count, 'cut-off')} at 00:00, read as the start of that day; "
        "if only the date is known, give 23:59"
    )


def settle_orders(orders: Any) -> tuple[str, ...]:
    """Settle the times of orders that are not yet validated, and return the warnings."""
    rows = [row for row in orders if isinstance(row, dict)] if isinstance(orders, list) else []
    for key in ("ready", "collect_by", "deliver_from", "due"):
        timed = [row for row in rows if isinstance(row.get(key), dt.time | dt.datetime)]
        for row, time in zip(timed, with_long_times([row[key] for row in timed]), strict=True):
            row[key] = time
    midnights = sum(is_midnight(row.get(key)) for row in rows for key in ("collect_by", "due"))
    return (f"orders: {midnight_doubt(midnights)}",) if midnights else ()
