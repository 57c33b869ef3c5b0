"""The time columns of a table, read together so that they can settle each other's dates."""

import re
from collections.abc import Sequence
from functools import partial

from tas.io.tables import time_cells
from tas.io.tables.headers import words_of
from tas.io.tables.table import Table, rows_in_words
from tas.io.tables.time_cells import ORDERS, DateOrder, Moment, Numbers, Written
from tas.model import limits
from tas.model.frame_times import with_long_times
from tas.model.text import quote
from tas.model.times import DAY
from tas.model.zones import zone_in

Times = list[Moment | None]

_ZONE_COLUMN = re.compile(r"\b(time ?zone|tz|tzid|zeitzone|(utc|gmt) offset|zona horaria)\b|时区")
_DAYS_OR_OFFSET = re.compile(r"\+([2-9]|\d\d+)\)?$")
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
    written = {name: _written(table, name, name in required) for name in names}
    if any(map(any, written.values())):
        _zones_around(table)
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


def _written(table: Table, name: str, required: bool) -> list[Written | None]:
    if name not in table.columns:
        return [None] * len(table.rows)
    if table.from_python:
        table.replace(name, with_long_times(table.cells(name)))
    column = table.read(name, time_cells.take_apart, required=required)
    if (zone := zone_in(table.columns[name].header)) and any(column):
        cause = f"its header names a time zone, {quote(zone)}; give the yard's local time"
        first = next(index for index, written in enumerate(column) if written)
        table.fault(first, name, f"{cause}, under a header without one")
    return column


def _zones_around(table: Table) -> None:
    """A zone in a column of its own, or in a line such as "All times in UTC"."""
    for at, title in table.unread().items():
        for index, (_, row) in enumerate(
            table.rows if _ZONE_COLUMN.search(words_of(title)) else ()
        ):
            if words_of(zone := str(row[at] or "")) not in ("", "lt", "local", "local time"):
                fix = f"give the yard's local time, and use --columns {quote(title + '=ignore')}"
                table.row_fault(table.number(index), f"{quote(zone)} is a time zone; {fix}")
                break
    for caption in map(str, table.captions):
        if zone_in(caption) and not re.search(r"(?<![\d+-])\d\d?:\d\d", caption):  # no time stamp
            table.warn(f"{quote(caption)} names a time zone, but times are read as the yard's own")


def warn_of_offsets(table: Table, name: str) -> None:
    """14:00+8 is eight days on, but it is also how people write a time zone."""
    column = enumerate(table.cells(name))
    found = [at for at, cell in column if isinstance(cell, str) and _DAYS_OR_OFFSET.search(cell)]
    if found and not table.in_site:
        table.warn(
            f"{rows_in_words(map(table.number, found))} with a time such as "
            f"{quote(table.cells(name)[found[0]])}, read as days later and not as a time zone; "
            "to say so, end it in d"
        )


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
    typed = not any(isinstance(cell, str) and cell.isdigit() for cell in table.cells(name))
    near = max(map(float, bare)) <= limits.MAX_GATE_MINUTE
    if column.unit == "min" or (own_header and table.from_python and typed):
        if column.unit != "min" and not near:
            table.warn(f"the numbers in {quote(name)} are read as minutes, not as dates")
        return "minutes"
    numbers = time_cells.meaning_of_numbers(bare, table.reading.day, own_header=own_header)
    if numbers:
        table.remark(f"the numbers in {quote(column.header)} are read as {_NUMBERS[numbers]}")
    return numbers


def on_dates(times: Times, dates: Times) -> Times:
    """Clock times on the days that another column gives."""
    return [
        Moment(date.minutes // DAY * DAY + time.minutes, True, has_date=True)
        if time and date and not time.names_day
        else time or date
        for time, date in zip(times, dates, strict=True)
    ]
