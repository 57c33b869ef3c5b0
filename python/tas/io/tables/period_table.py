"""A table of appointment periods."""

from typing import Any, NamedTuple

from tas.io.tables import cells, doubts
from tas.io.tables.order_doubts import Hours
from tas.io.tables.quota_columns import read_quotas
from tas.io.tables.table import Table
from tas.io.tables.time_cells import Moment, split_range
from tas.io.tables.time_columns import on_dates, read_times
from tas.model import limits
from tas.model.text import counted, quote
from tas.model.times import DAY, clock


class Slot(NamedTuple):
    start: float
    end: float
    row: int


def read_periods(
    table: Table, terminals: cells.Names, hours: Hours
) -> dict[str, list[dict[str, Any]]]:
    """Each terminal's periods, as a problem file holds them."""
    _split_ranges(table)
    names = table.read("terminal", terminals, required=True)
    times = read_times(table, ("start", "end", "date"), ("start", "end"), limits.MAX_GATE_MINUTE)
    starts = on_dates(times["start"], times["date"])
    quotas = read_quotas(table)

    slots: dict[str, list[Slot]] = {name: [] for name in terminals.names}
    past = 0
    for index, (name, start, end) in enumerate(zip(names, starts, times["end"], strict=True)):
        if name is None or start is None or end is None or times["start"][index] is None:
            continue
        before = slots[name][-1].end if slots[name] else None
        span = _span(table, index, start, end, hours.get(name), before)
        if span and span[1] <= 0:
            past += 1
        elif span:
            slots[name].append(Slot(max(0.0, span[0]), span[1], index))
    periods = {name: _merged(table, found, quotas) for name, found in slots.items()}
    _doubts(table, slots, hours, past)
    table.finish("periods")
    return periods


def _split_ranges(table: Table) -> None:
    """Turn a column of "08:00-09:00" into a start and an end column."""
    column = table.columns.pop("period", None)
    if column is None:
        return
    if "start" in table.columns and "end" in table.columns:
        return
    if "end" in table.columns:
        table.columns["start"] = column
        return
    width = max((len(row) for _, row in table.rows), default=0)
    for index, (number, row) in enumerate(table.rows):
        start, end = split_range(row[column.at])
        values = [*row, *[None] * (width - len(row)), cells.tidy(end)]
        values[column.at] = cells.tidy(start)
        table.rows[index] = number, values
    table.columns["start"] = column
    table.columns["end"] = column._replace(cell=width)


def _span(
    table: Table,
    index: int,
    start: Moment,
    end: Moment,
    gate: tuple[float, float] | None,
    end_before: float | None,
) -> tuple[float, float] | None:
    begins, ends = start.minutes, end.minutes
    if not end.names_day:
        ends += begins // DAY * DAY
        if ends < begins or (ends == begins and begins % DAY == 0):
            ends += DAY
            if ends % DAY:
                table.remark(f"{clock(begins)} to {clock(ends % DAY)} crosses midnight")
    if ends <= begins:
        cause = f"{quote(table.cells('end')[index])} is not after the start, {clock(begins)}"
        table.fault(index, "end", cause)
        return None
    # The small hours are tomorrow's if only then is the gate open, or if the list runs on to them.
    opens, closes = gate or (0, 0)
    open_tomorrow = not start.names_day and begins + DAY < closes
    if open_tomorrow and (ends <= opens or end_before == begins + DAY):
        table.remark("slots after midnight are read as the next day's, when the gate is open")
        return begins + DAY, ends + DAY
    return begins, ends


def _merged(table: Table, slots: list[Slot], quotas: list[dict[str, int]]) -> list[dict[str, Any]]:
    """One period per slot, though each size may have its own row."""
    periods: list[dict[str, Any]] = []
    last = None
    for slot in sorted(slots):
        own = quotas[slot.row]
        if last is None or slot.start >= last.end:
            periods.append({"start": slot.start, "end": slot.end, **own})
            last = slot
        elif slot[:2] == last[:2] and "size" in table.columns and not own.keys() & periods[-1]:
            periods[-1] |= own
        else:
            cause = (
                f"{clock(slot.start)} to {clock(slot.end)} overlaps row {table.number(last.row)}"
            )
            table.fault(slot.row, "start", f"{cause}, {clock(last.start)} to {clock(last.end)}")
    if "size" in table.columns:
        for period in periods:
            if "quota" not in period and len({"quota_20", "quota_40"} & period.keys()) == 1:
                table.remark("a period listed for one size only has no slot for the other")
                period.update({"quota_20": 0, "quota_40": 0} | period)
    return periods


def _doubts(table: Table, slots: dict[str, list[Slot]], hours: Hours, past: int) -> None:
    doubts.warn_of_dead_rows(table, doubts.NOT_TO_BOOK)
    hint = table.day_hint()
    shut = sum(
        slot.end <= hours[name][0] or slot.start > hours[name][1]
        for name, found in slots.items()
        if name in hours
        for slot in found
    )
    # A list may well cover other days too. If it covers only those, the day is likely wrong.
    say = table.remark if shut < sum(map(len, slots.values())) else table.warn
    if past:
        say(f"{counted(past, 'period')} before the planning day, left out{hint}")
    if shut:
        say(f"{counted(shut, 'period')} outside the gate's hours, so of no use{hint}")
    if closed := [quote(name) for name, found in slots.items() if not found]:
        table.remark(f"no period for {', '.join(closed)}, so nothing can be booked there")
