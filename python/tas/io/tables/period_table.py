"""A table of appointment periods."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

from tas.io.tables import cells, doubts
from tas.io.tables.amounts import read_column
from tas.io.tables.draft import Draft, Hours
from tas.io.tables.grids import rows_in_words
from tas.io.tables.place_tables import terminal_aliases
from tas.io.tables.quota_columns import Quotas, as_period, read_quotas
from tas.io.tables.table import Table
from tas.io.tables.time_cells import Moment, split_range
from tas.io.tables.time_columns import Times, on_dates, read_times, split_ranges
from tas.model import limits
from tas.model.errors import grouped
from tas.model.raw_values import Values
from tas.model.text import counted, listed_briefly, quote, suggestion
from tas.model.times import DAY, clock


class Slot(NamedTuple):
    start: float
    end: float
    row: int


def read_periods(table: Table, draft: Draft) -> None:
    """Give each terminal of the draft its periods, as a problem file holds them."""
    terminals, hours = (
        cells.Names("terminal", draft.terminals, terminal_aliases(draft)),
        draft.hours,
    )
    _leave_out_other_terminals(table, terminals)
    if "start" in table.columns and ("end" in table.columns or not _has_ranges(table)):
        table.ignore("period")
    table.rename("period", "start")
    split_ranges(table, "start", "end")
    names = table.read("terminal", terminals, required=True)
    only_starts = not table.values("end")
    required = ("start",) if only_starts else ("start", "end")
    times = read_times(table, ("start", "end", "date"), required, limits.MAX_GATE_MINUTE)
    starts = [
        time and start
        for time, start in zip(times["start"], on_dates(times["start"], times["date"]), strict=True)
    ]
    ends = _ends_by_length(table, names, starts) if only_starts else times["end"]
    quotas = read_quotas(table)
    if not any(start and start.has_date for start in starts):
        doubts.warn_of_another_day(table)

    slots: dict[str, list[Slot]] = {name: [] for name in terminals.names}
    past, faulty = 0, table.faulty_rows() if table.reading.partial else ()
    for index, (name, start, end) in enumerate(zip(names, starts, ends, strict=True)):
        if name is None or start is None or end is None or table.number(index) in faulty:
            continue
        before = slots[name][-1].end if slots[name] else None
        span = _span(table, index, start, end, hours.get(name), before)
        if span and span[1] <= 0:
            past += 1
        elif span:
            slots[name].append(Slot(max(0.0, span[0]), span[1], index))
    for name, found in slots.items():
        draft.terminals[name]["periods"] = _merged(table, found, quotas)
    _doubts(table, slots, hours, past)
    for fault in grouped(fault for found in table.take_row_faults().values() for fault in found):
        table.warn(f"left out {fault}")
    table.finish("periods")


def _has_ranges(table: Table) -> bool:
    return any(split_range(cell)[1] for cell in table.values("period"))


def _leave_out_other_terminals(table: Table, terminals: cells.Names) -> None:
    """A port's list covers terminals that the site does not serve."""
    listed = [cell for cell in table.values("terminal") if cells.fits(cells.label, cell)]
    others = dict.fromkeys(cell for cell in listed if not terminals.knows(cell))
    if table.reading.in_site or not others or len(others) == len(listed):
        return
    pairs = list(zip(table.rows, table.cells("terminal"), strict=True))
    table.rows = [row for row, cell in pairs if cell not in others]
    numbers = dict.fromkeys(number for (number, _), cell in pairs if cell in others)
    hint = next(filter(None, (_resembles(str(c), terminals) for c in list(others)[:50])), "")
    (table.warn if hint else table.remark)(
        f"left out {rows_in_words(numbers)} for terminals that the site lacks: "
        f"{listed_briefly(list(map(quote, others)))}{hint}"
    )


def _resembles(text: str, terminals: cells.Names) -> str:
    own = cells.fold(text)
    within = (
        name for name in terminals.names if cells.fold(name) in own or own in cells.fold(name)
    )
    return suggestion(next(within, text), terminals.names)


def _ends_by_length(table: Table, names: list[str | None], starts: Times) -> Times:
    """Without ends, a terminal's slots are as long as the shortest step between two of them."""
    own: dict[str | None, set[float]] = defaultdict(set)
    for name, start in zip(names, starts, strict=True):
        own[name] |= {start.wall} if start else set()
    steps = {
        name: min(b - a for a, b in pairwise(sorted(found)))
        for name, found in own.items()
        if len(found) > 1
    }
    shortest = min(steps.values(), default=None)
    ends: Times = []
    for index, given in enumerate(read_column(table, "slot_min", "minutes")):
        start, length = starts[index], given or steps.get(names[index], shortest)
        if start and not length:
            cause = "has no end; add a column End, or use --set slot_min=MINUTES"
            table.fault(index, "start", cause, whole=True)
        elif start and length and not given:
            # A list of open slots may skip those that are full, so a long step proves little.
            (table.remark if length <= 60 else table.warn)(
                f"slots with no end are read as {length:g} minutes long, the shortest step "
                "between two; --set slot_min=MINUTES changes that"
            )
        ends.append(start._replace(wall=start.wall + length) if start and length else None)
    return ends


def _span(
    table: Table,
    index: int,
    start: Moment,
    end: Moment,
    gate: tuple[float, float] | None,
    end_before: float | None,
) -> tuple[float, float] | None:
    last = end.after(start, strictly=start.wall % DAY == 0)
    if not (table.reading.in_site or end.elapsed) and start.wall % 5 == 0 and last.wall % 15 == 14:
        table.remark("a slot such as 08:00-08:59 is read as lasting until 09:00")
        end, last = end._replace(wall=end.wall + 1), last.later(1)
    begins, ends = start.minutes, last.minutes
    if not end.names_day and last.wall // DAY > start.wall // DAY and last.wall % DAY:
        table.remark(f"{clock(begins)} to {clock(ends).partition('+')[0]} crosses midnight")
    # The small hours are tomorrow's if only then is the gate open, or if the list runs on to them.
    opens, closes = gate or (0, 0)
    tomorrow = start.later(DAY)
    open_tomorrow = not start.names_day and not start.zone and tomorrow.minutes < closes
    if open_tomorrow and (ends <= opens or end_before == tomorrow.minutes):
        table.remark("slots after midnight are read as the next day's, when the gate is open")
        begins, ends = tomorrow.minutes, last.later(DAY).minutes
    if ends > begins:
        return begins, ends
    if ends == begins and last.wall > start.wall and not (end.zone or end.elapsed or start.zone):
        table.remark("a slot in the hour that the clocks skip is left out")
    else:
        cause = f"{quote(table.cell(index, 'end'))} is not after the start, {clock(begins)}"
        table.fault(index, "end", cause)
    return None


def _merged(table: Table, slots: list[Slot], quotas: list[Quotas]) -> list[Values]:
    """One period per slot, though each size or type may have its own row."""
    merged: list[tuple[Slot, Quotas]] = []
    by_kind = table.columns.keys() & {"size", "type"}
    for slot in sorted(slots):
        own = quotas[slot.row]
        if not merged or slot.start >= merged[-1][0].end:
            merged.append((slot, dict(own)))
            continue
        last, shared = merged[-1]
        if slot[:2] == last[:2] and by_kind and not own.keys() & shared:
            shared |= own
        else:
            cause = (
                f"{clock(slot.start)} to {clock(slot.end)} overlaps row {table.number(last.row)}"
            )
            table.fault(slot.row, "start", f"{cause}, {clock(last.start)} to {clock(last.end)}")
    return [{"start": s.start, "end": s.end, **as_period(table, own)} for s, own in merged]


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
