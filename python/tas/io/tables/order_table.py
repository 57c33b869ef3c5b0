"""A table of orders."""

import re
from functools import partial
from typing import Any

from tas.io.tables import cells
from tas.io.tables.headers import UNITS
from tas.io.tables.order_doubts import LIGHTEST_T, Hours, warn_of_orders, warn_of_times
from tas.io.tables.table import Table
from tas.io.tables.time_columns import Times, on_dates, read_times, warn_of_offsets
from tas.model import limits
from tas.model.text import quote
from tas.model.times import DAY

_KG = {"t": 1000.0, "kg": 1.0, "lb": 0.45359237, "short tons": 907.18474}
_WITH_UNIT = {unit: re.compile(f"(.*\\d) ?(?:{UNITS[unit]})\\.?", re.I) for unit in _KG}
_HEAVIEST_T = 150  # wide of any real box, to tell the units apart


def read_orders(table: Table, terminals: cells.Names, hours: Hours) -> list[dict[str, Any]]:
    """The orders as a problem file holds them. `hours` has each gate's opening and closing."""
    mark = cells.decimal_mark(table.cells("count"))
    count = partial(cells.whole, mark=mark, most=limits.MAX_BOXES)
    times = read_times(table, ("ready", "due", "ready_date", "due_date"))
    times["due_date"] = [
        day and day._replace(names_time=day.minutes % DAY > 0) for day in times["due_date"]
    ]
    ready, due = (on_dates(times[name], times[f"{name}_date"]) for name in ("ready", "due"))
    names = table.read("terminal", terminals, required=True)
    columns: dict[str, list[Any]] = {
        "id": _ids(table),
        "terminal": names,
        "size": table.read("size", cells.size, required=True),
        "count": table.read("count", count),
        "weight_t": _weights(table),
        "ready": [max(0.0, time.minutes) if time else None for time in ready],
        "due": _cut_offs(table, due),
    }
    warn_of_orders(table, columns)
    warn_of_times(table, names, hours, ready, due)
    for name in ("ready", "due"):
        warn_of_offsets(table, name)
    table.finish("orders")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


def _ids(table: Table) -> list[str | None]:
    if "id" not in table.columns:
        table.remark("no column gives an id, so each order is named after its row")
        return [f"row {number}" for number, _ in table.rows]
    ids = table.read("id", cells.label, required=True)
    first: dict[str, int] = {}
    for index, name in enumerate(ids):
        if name is not None and first.setdefault(name, index) != index:
            cause = f"{quote(name)} is repeated from row {table.number(first[name])}"
            table.fault(index, "id", cause)
    return ids


def _split_unit(cell: object) -> tuple[object, str]:
    if isinstance(cell, str) and not cell[-1].isdigit():
        for unit, pattern in _WITH_UNIT.items():
            if found := pattern.fullmatch(cell):
                return found[1], unit
    return cell, ""


def _weights(table: Table) -> list[float | None]:
    if "weight" not in table.columns:
        return [None] * len(table.rows)
    column = table.columns["weight"]
    amounts = [_split_unit(cell) for cell in table.cells("weight")]
    mark = cells.decimal_mark(amount for amount, _ in amounts)
    stated = column.unit if column.unit in _KG else ""
    flag = f"--columns {quote(column.header + '=weight_kg')} (or weight_lb)"

    def tonnes(cell: object) -> float:
        amount, own_unit = _split_unit(cell)
        unit = own_unit or stated or "t"
        scale = _KG[unit] / 1000
        value = cells.number(amount, mark, lambda n: LIGHTEST_T <= n * scale <= _HEAVIEST_T)
        if not (own_unit or stated) and (value > _HEAVIEST_T or not is_clear(amount)):
            raise ValueError(f"{quote(cell)} has no unit; put one in the header, or use {flag}")
        if value * scale > _HEAVIEST_T and column.header != "weight_t":
            raise ValueError(f"{quote(cell)} is {value * scale:,.0f} t, more than any box weighs")
        return value if unit == "t" else round(value * scale, 9)

    def is_clear(amount: object) -> bool:
        """Without a unit, 26,800 could be tonnes, kilograms or pounds."""
        try:
            return cells.number(amount, mark) <= _HEAVIEST_T
        except ValueError:
            return False

    weights = table.read("weight", tonnes)
    if not stated and any(weights) and any(amount and not unit for amount, unit in amounts):
        table.remark(f"{quote(column.header)} names no unit, and is read as tonnes")
    return weights


def _cut_offs(table: Table, due: Times) -> list[float | None]:
    minutes: list[float | None] = []
    for index, time in enumerate(due):
        if time and time.minutes < 0:
            name = "due" if "due_date" not in table.columns else "due_date"
            cause = f"is before the planning day, {table.reading.day}; --date sets that day"
            table.fault(index, name, f"{quote(table.cells(name)[index])} {cause}")
        if time and not time.names_time:
            table.remark("a cut-off with a date but no time is read as 23:59 on that day")
        minutes.append(time.minutes + (0 if time.names_time else DAY - 1) if time else None)
    return minutes
