"""The time columns of a table, read together so that they can settle each other's dates."""

import datetime as dt
import re
from collections.abc import Mapping, Sequence
from functools import cache, partial

from tas.io.tables import time_cells
from tas.io.tables.grids import rows_in_words
from tas.io.tables.half_days import settle_half_days
from tas.io.tables.headers import words_of
from tas.io.tables.table import Table
from tas.io.tables.time_cells import ORDERS, Moment, Numbers, Written
from tas.model import limits
from tas.model.calendar import IN_FORCE
from tas.model.frame_times import with_long_times
from tas.model.table_settings import DateOrder
from tas.model.text import quote
from tas.model.times import DAY, refuse_range
from tas.model.zones import split_zone, zone_in

Times = list[Moment | None]

_ZONE_COLUMN = re.compile(r"\b(time ?zone|tz|tzid|zeitzone|(utc|gmt) offset|zona horaria)\b|时区")
_DAYS_OR_OFFSET = re.compile(r"\+([2-9]|\d\d+)\)?$")
_ONE_DIGIT_HOUR = re.compile(r"[1-9]([:.]?\d\d(:00)?)?")
_ENDS = {"start": "end", "opens": "closes", "starts_from": "back_by"}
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
    day, forced, log = table.reading.day, table.reading.date_order, table.reading.log
    written = {n: _written(table, n, n in required) for n in names if n in table.columns}
    settle_half_days(table, written)
    zones = _row_zones(table) if any(map(any, written.values())) else [""] * len(table.rows)
    bare = {name: [w.bare for w in found if w and w.bare] for name, found in written.items()}
    numbers = {name: _numbers(table, name, found) for name, found in bare.items() if found}
    for name, meaning in numbers.items():  # 1000 is a clock time beside a column with 0900
        if meaning is None and "clock" in numbers.values():
            found = time_cells.meaning_of_numbers([*bare[name], "0100"], day, own_header=False)
            numbers[name] = found
    orders = {
        name: time_cells.possible_orders(filter(None, column), day, log) if day else []
        for name, column in written.items()
    }
    settled = {found[0] for found in orders.values() if len(found) == 1}
    times: dict[str, Times] = {n: [None] * len(table.rows) for n in names if n not in written}
    for name, column in written.items():
        options = orders[name]
        if options and forced:
            options = [forced]
        elif len(options) > 1 and len(settled) == 1:
            options = list(settled)
        by_mark = _orders_by_mark(column, day) if day and len(options) > 1 and not log else {}
        if (len(options) > 1 and not by_mark) or (
            day is None and any(w and w.date for w in column)
        ):
            _refuse_dates(table, name, column)
            column = [None if w and w.date else w for w in column]
        elif options:
            how = (f"{ORDERS[order]} with {quote(mark)}" for mark, order in by_mark.items())
            read = ", and ".join(how) or ORDERS[options[0]]
            table.remark(f"the dates in {table.header(name)} are read {read}")
        by_mark[""] = options[0] if options else "dmy"
        moments = _moments(table, name, column, by_mark, numbers.get(name), latest)
        times[name] = _in_zones(table, name, moments, column, zones)
    for name in written:
        if (end := _ENDS.get(name, f"{name}_end")) in written:
            _warn_of_afternoons(table, end, times[name], times[end])
    return times


def _warn_of_afternoons(table: Table, name: str, starts: Times, ends: Times) -> None:
    """8-5 runs through the night on a 24-hour clock, but is how people write a working day."""
    found = [
        index
        for index, (start, end) in enumerate(zip(starts, ends, strict=True))
        if start
        and end
        and not end.names_day
        and end.wall < start.wall % DAY < min(end.wall + DAY / 2, 13 * 60)
        and isinstance(cell := table.cell(index, name), str)
        and _ONE_DIGIT_HOUR.fullmatch(cell)
    ]
    if found and (end := ends[found[0]]):
        hour, minute = divmod(int(end.wall), 60)
        table.warn(
            f"{rows_in_words(map(table.number, found))} with an end such as {hour}:{minute:02} in "
            f"{table.header(name)}, read as the next morning; write {hour + 12}:{minute:02} for "
            f"the afternoon, or {hour:02}:{minute:02}"
        )


def _orders_by_mark(column: Sequence[Written | None], day: dt.date) -> dict[str, DateOrder]:
    """03/09 and 09.03 in one column come from two sources, which may each be settled."""
    marks = dict.fromkeys(written.mark for written in column if written and written.mark)
    found = {
        mark: time_cells.possible_orders((w for w in column if w and w.mark == mark), day)
        for mark in marks
    }
    if any(len(orders) > 1 for orders in found.values()):
        return {}
    return {mark: orders[0] for mark, orders in found.items() if orders}


def split_ranges(table: Table, name: str, end: str) -> None:
    """Move the ends of a column's ranges, as in "08:00-09:00", to a column of their own."""
    if name in table.columns and end not in table.columns:
        pairs = list(map(cache(time_cells.split_range), table.cells(name)))
        table.replace(name, (start for start, _ in pairs))
        table.add(end, table.columns[name], (last for _, last in pairs))


def _written(table: Table, name: str, required: bool) -> list[Written | None]:
    if table.from_python:
        table.replace(name, with_long_times(table.cells(name)))
    return table.read(name, time_cells.take_apart, required=required)


def _row_zones(table: Table) -> list[str]:
    """Each row's zone from a column of its own. A line such as "All times in UTC" only warns."""
    at = next((at for at, t in table.unread().items() if _ZONE_COLUMN.search(words_of(t))), None)
    if at is not None and "time_zone" not in table.columns:
        table.take("time_zone", at)
    for caption in map(str, () if "time_zone" in table.columns else table.captions):
        zone = zone_in(caption)
        if zone and not re.search(r"(?<![\d+-])\d\d?:\d\d", caption) and not _is_own(zone):
            fix = f"; --set {quote(f'time_zone={zone}')} converts them" * bool(IN_FORCE.get().zone)
            cause = "names a time zone, but times are read as the yard's own"
            table.warn(f"{quote(caption)} {cause}{fix}")
    zones = (str(cell or "") for cell in table.cells("time_zone"))
    return ["" if words_of(zone) in ("lt", "local", "local time") else zone for zone in zones]


def _is_own(zone: str) -> bool:
    try:
        return IN_FORCE.get().named(DAY / 2, zone) == IN_FORCE.get().minutes(DAY / 2)
    except ValueError:
        return False


def _in_zones(
    table: Table, name: str, times: Times, column: Sequence[Written | None], row_zones: list[str]
) -> Times:
    """The times with the zone that the cell, its row or its header names."""
    calendar = IN_FORCE.get()
    titled = zone_in(table.columns[name].header)
    if not (titled or calendar.zone or any(row_zones) or any(w and w.zone for w in column)):
        return times
    zoned: Times = []
    unclear = []
    for index, (time, written) in enumerate(zip(times, column, strict=True)):
        zone = written and (written.zone or row_zones[index] or titled)
        if time and written and zone and zone != "local":
            time = time._replace(zone=zone)
            try:
                refuse_range(str(table.cell(index, name)), time.wall, zone)
            except ValueError as error:
                table.fault(index, name, str(error))
                zoned.append(None)
                continue
            try:
                doubt = calendar.out_of_season(calendar.named(time.wall, zone), zone)
            except ValueError as error:
                own = written.zone and calendar.zone and calendar.day  # else all rows have it
                what = quote(table.cell(index, name)) if written.zone else "its header"
                what = "its row" if row_zones[index] and not written.zone else what
                table.fault(index, name, f"{what} {error}", whole=not own)
                if not own:
                    return [None] * len(times)
                time = None
            else:
                table.remark(f"times that name a zone are converted to {calendar.zone}")
                if doubt and time.names_day:
                    table.warn(f"{table.header(name)} {doubt}; it is read as the site's own time")
        elif time and calendar.zone and time.names_time and not time.elapsed:
            first, second = (calendar.minutes(time.wall, fold=fold) for fold in (0, 1))
            if first != second or abs(calendar.wall(first) - time.wall) > 1e-3:
                unclear.append(table.number(index))
        zoned.append(time)
    if unclear and not table.reading.in_site:
        table.warn(
            f"{rows_in_words(unclear)} with a time in {table.header(name)} that the clocks skip "
            "or show twice, read as the first moment that fits; an offset settles it"
        )
    return zoned


def warn_of_offsets(table: Table, name: str) -> None:
    """14:00+8 is eight days on, but it is also how people write a time zone."""
    column = enumerate(table.cells(name))
    found = [at for at, cell in column if isinstance(cell, str) and _DAYS_OR_OFFSET.search(cell)]
    found = [at for at in found if not split_zone(str(table.cell(at, name)))[1]]
    if found and not table.reading.in_site:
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
        unsettled = f", and the planning day {table.reading.day} does not settle it"
        cause = (
            f"could be day first or month first{'' if table.reading.log else unsettled}; "
            "say which with --date-order dmy or mdy (date_order= in Python)"
        )
    table.fault(index, name, f"{quote(table.cell(index, name))} {cause}", whole=True)


def _moments(
    table: Table,
    name: str,
    column: Sequence[Written | None],
    orders: Mapping[str, DateOrder],
    numbers: Numbers | None,
    latest: int,
) -> Times:
    read = partial(time_cells.moment, day=table.reading.day, numbers=numbers, log=table.reading.log)
    times: Times = [None] * len(column)
    for index, (cell, written) in enumerate(zip(table.cells(name), column, strict=True)):
        if written is None:
            continue
        try:
            found = read(cell, written, order=orders.get(written.mark) or orders[""])
            if abs(found.wall) > latest:
                raise ValueError(
                    f"{quote(cell)} is over {latest // DAY} days from the planning day"
                )
            times[index] = found
        except ValueError as error:
            table.fault(index, name, str(error))
    return times


def _numbers(table: Table, name: str, bare: Sequence[str]) -> Numbers | None:
    column = table.columns[name]
    own_header = column.header.replace(": ", "_") in (name, f"{name}_start")
    typed = not any(isinstance(cell, str) and cell.isdigit() for cell in table.cells(name))
    near = max(map(float, bare)) <= limits.MAX_GATE_MINUTE
    if column.unit == "min" or (own_header and table.from_python and typed):
        if column.unit != "min" and not near:
            table.warn(f"the numbers in {quote(name)} are read as minutes, not as dates")
        return "minutes"
    numbers = time_cells.meaning_of_numbers(
        bare, table.reading.day, own_header=own_header, log=table.reading.log
    )
    if numbers:
        table.remark(f"the numbers in {quote(column.header)} are read as {_NUMBERS[numbers]}")
    return numbers


def on_dates(times: Times, dates: Times) -> Times:
    """Clock times on the days that another column gives."""
    return [
        time.later(date.wall // DAY * DAY)._replace(has_date=True)
        if time and date and not time.names_day
        else time or (date and date._replace(names_time=date.wall % DAY > 0))
        for time, date in zip(times, dates, strict=True)
    ]
