"""The time columns of a table, read together so that they can settle each other's dates."""

from collections.abc import Sequence
from functools import partial

from tas.io.tables import time_cells
from tas.io.tables.table import Table
from tas.io.tables.time_cells import ORDERS, DateOrder, Moment, Numbers, Written
from tas.model import limits
from tas.model.text import quote
from tas.model.times import DAY

Times = list[Moment | None]

_NUMBERS = {
    "minutes": "minutes from midnight",
    "clock": "clock times",
    "serial": "a spreadsheet's date numbers",
}


def read_times(
    table: Table,
    names: Sequence[str],
    required: Sequence[str] = (),
    latest: int = limits.MAX_MINUTE,
) -> dict[str, Times]:
    day, forced = table.reading.day, table.reading.date_order
    written = {
        name: table.read(name, time_cells.take_apart, required=name in required) for name in names
    }
    orders = {
        name: time_cells.possible_orders(filter(None, column), day) if day else []
        for name, column in written.items()
    }
    settled = {found[0] for found in orders.values() if len(found) == 1}
    times = {}
    for name, column in written.items():
        options = orders[name]
        if options and forced:
            options = [forced]
        elif len(options) > 1 and len(settled) == 1:
            options = list(settled)
        if len(options) > 1 or (day is None and any(w and w.date for w in column)):
            _refuse_dates(table, name, column)
            column = [None if w and w.date else w for w in column]
        elif options:
            header = quote(table.columns[name].header)
            table.remark(f"the dates in {header} are read {ORDERS[options[0]]}")
        times[name] = _moments(table, name, column, options[0] if options else "dmy", latest)
    return times


def _refuse_dates(table: Table, name: str, column: Sequence[Written | None]) -> None:
    """One fault for the column, since one flag mends all its cells."""
    dated = [(index, w) for index, w in enumerate(column) if w and w.date]
    if table.reading.day is None:
        index = dated[0][0]
        cause = "has a date, so give the planning day with --date (date= in Python)"
    else:
        index = next(at for at, w in dated if w.date and not w.ordered and w.date[1] != w.date[2])
        cause = (
            f"could be day first or month first, and the planning day {table.reading.day} does "
            "not settle it; say which with --date-order dmy or mdy (date_order= in Python)"
        )
    table.fault(index, name, f"{quote(table.cells(name)[index])} {cause}")


def _moments(
    table: Table, name: str, column: Sequence[Written | None], order: DateOrder, latest: int
) -> Times:
    numbers = _numbers(table, name, [w.bare for w in column if w and w.bare is not None])
    read = partial(time_cells.moment, day=table.reading.day, order=order, numbers=numbers)
    times: Times = [None] * len(column)
    for index, (cell, written) in enumerate(zip(table.cells(name), column, strict=True)):
        if written is None:
            continue
        try:
            found = read(cell, written)
            if abs(found.minutes) > latest:
                raise ValueError(
                    f"{quote(cell)} is over {latest // DAY} days from the planning day"
                )
            times[index] = found
        except ValueError as error:
            table.fault(index, name, str(error))
    return times


def _numbers(table: Table, name: str, bare: Sequence[str]) -> Numbers | None:
    if not bare:
        return None
    column = table.columns[name]
    own_header = column.header == name
    from_python = not (table.grid.sheet or table.grid.delimiter)
    typed = not any(isinstance(cell, str) and cell.isdigit() for cell in table.cells(name))
    if column.unit == "min" or (own_header and from_python and typed):
        return "minutes"
    numbers = time_cells.meaning_of_numbers(bare, table.reading.day, own_header=own_header)
    if numbers:
        table.remark(f"the numbers in {quote(column.header)} are read as {_NUMBERS[numbers]}")
    return numbers


def on_dates(times: Times, dates: Times) -> Times:
    """Clock times on the days that another column gives."""
    return [
        Moment(date.minutes // DAY * DAY + time.minutes, True)
        if time and date and not time.names_day
        else time or date
        for time, date in zip(times, dates, strict=True)
    ]
