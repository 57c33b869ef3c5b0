"""The windows and held slots in a table of orders, in minutes."""

from typing import Any

from tas.io.tables.amounts import read_column
from tas.io.tables.grids import rows_in_words
from tas.io.tables.table import Table
from tas.io.tables.time_cells import Moment
from tas.io.tables.time_columns import Times, on_dates, read_times, split_ranges, warn_of_offsets
from tas.model import limits
from tas.model.calendar import IN_FORCE
from tas.model.text import quote
from tas.model.times import DAY

_EARLIEST = ("ready", "deliver_from", "via_earliest", "erd")
_LATEST = ("due", "collect_by", "via_latest", "lfd")
_SLOTS = ("slot", "collect_slot", "drop_slot")
_RANGES = ("appointment", *_SLOTS)
_SLOT_MIN = 60.0


def read_order_times(table: Table) -> tuple[dict[str, list[Any]], dict[str, Times]]:
    """The time fields that the table has, as minutes and as they were written."""
    for name in _RANGES:
        split_ranges(table, name, f"{name}_end")
    names = [*_EARLIEST, *_LATEST, *_RANGES, *(f"{name}_end" for name in _RANGES)]
    dated = [name for name in names if f"{name}_date" in table.columns]
    names = [name for name in names if name in table.columns or name in dated]
    times = read_times(table, [*names, *(f"{name}_date" for name in dated)])
    for name in dated:
        times[name] = on_dates(times[name], times[f"{name}_date"])
    blank: Times = [None] * len(table.rows)
    columns: dict[str, list[Any]] = {}
    for name in (*_EARLIEST, *_LATEST, *_RANGES):
        own, ends = times.get(name, blank), times.get(f"{name}_end", blank)
        if own is blank and ends is blank:
            continue
        warn_of_offsets(table, name)
        if name in _EARLIEST:
            columns[name] = [time and max(0.0, time.minutes) for time in own]
        elif name == "lfd":
            columns[name] = _last_free_days(table, own)
        elif name in _LATEST:
            columns[name] = [time and _latest(table, at, name, time) for at, time in enumerate(own)]
        elif name in _SLOTS:
            columns[name] = _slots(table, name, own, ends)
        else:
            pairs = enumerate(zip(own, ends, strict=True))
            columns[name] = [_appointment(table, at, *pair) for at, pair in pairs]
    return columns, times


def _end_of(time: Moment) -> float:
    return (time if time.names_time else time.later(DAY - 1)).minutes


def _latest(table: Table, index: int, name: str, time: Moment) -> float | None:
    if (minutes := _end_of(time)) < 0:
        date = f"{name}_date"
        shown = date if date in table.columns and table.cell(index, date) else name
        shown = shown if shown in table.columns else f"{name}_end"
        cause = f"is before the planning day, {table.reading.day}; --date sets that day"
        table.fault(index, shown, f"{quote(table.cell(index, shown))} {cause}")
        return None
    if not time.names_time:
        table.remark("a cut-off with a date but no time is read as 23:59 on that day")
    return minutes


def _last_free_days(table: Table, days: Times) -> list[float | None]:
    """A last free day is a whole day. A box that is past it must still be collected."""
    whole = [
        d and d._replace(names_time=False) if d and d.has_date and d.wall % DAY == 0 else d
        for d in days
    ]
    ends = [day and _end_of(day) for day in whole]
    if past := [table.number(at) for at, end in enumerate(ends) if end and end < 0]:
        table.warn(
            f"{rows_in_words(past)} past the last free day, read as due today{table.day_hint()}"
        )
    tonight = IN_FORCE.get().minutes(DAY - 1)
    return [tonight if end and end < 0 else end for end in ends]


def _appointment(
    table: Table, index: int, start: Moment | None, end: Moment | None
) -> tuple[float | None, float | None] | None:
    last = end.after(start) if start and end else end or start
    if last is None:
        return None
    if start and not end and start.names_time:
        table.remark("an appointment with one time is kept to the minute; 10:00-11:00 is a window")
    return start and max(0.0, start.minutes), _latest(table, index, "appointment", last)


def _slots(table: Table, name: str, starts: Times, ends: Times) -> list[dict[str, float] | None]:
    slots: list[dict[str, float] | None] = [None] * len(starts)
    lengths, assumed = read_column(table, "slot_min", "minutes"), []
    for index, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if start is None or not start.names_time:
            if start or end:
                table.fault(index, name, "a slot needs the time at which it starts")
            continue
        if not (end or lengths[index]):
            assumed.append(table.number(index))
        last = end.after(start).minutes if end else start.minutes + (lengths[index] or _SLOT_MIN)
        if 0 < last <= limits.MAX_GATE_MINUTE:
            slots[index] = {"start": max(0.0, start.minutes), "end": last}
        else:
            when = "before" if last <= 0 else f"over {limits.MAX_DAYS} days after"
            table.fault(index, name, f"the slot is {when} the planning day{table.day_hint()}")
    if assumed:
        table.warn(
            f"{rows_in_words(assumed)} with a slot that has no end, read as {_SLOT_MIN:g} minutes "
            "long; write 08:00-09:00, or use --set slot_min=MINUTES"
        )
    return slots
