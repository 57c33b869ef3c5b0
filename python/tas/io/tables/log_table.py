"""A log of gate visits."""

from collections import Counter
from typing import NamedTuple

from tas.io.tables import cells, doubts
from tas.io.tables.amounts import read_column
from tas.io.tables.draft import Draft
from tas.io.tables.grids import rows_in_words
from tas.io.tables.table import Table
from tas.io.tables.time_cells import LOG_DAYS, Moment
from tas.io.tables.time_columns import Times, on_dates, read_times
from tas.model.calendar import IN_FORCE
from tas.model.text import counted, quote, suggestion
from tas.model.times import DAY

_TIMES = ("arrival", "time_in", "time_out", "date", "date_out")
_NOT_SERVED = r"rejected|refused|turned away|aborted|no show|dry run|abgewiesen|rechazad[oa]"
_LOOKALIKES = {
    "arrival": doubts.Lookalike("a time of arrival", r"\b(arriv\w*|queue\w*|geofence)\b"),
    "boxes": doubts.Lookalike("a number of boxes", r"boxes|containers|moves|transactions|\bdual\b"),
}
_STRANGERS_NAMED = 5
_EARLIER_THAN_LATER = 20 * 60  # 07:50 after 08:00 is a slip, and no stay of a whole day


class LoggedVisit(NamedTuple):
    """`arrival` is what the site's clocks showed, in minutes from some midnight.

    The spans count real minutes from the arrival. `boxes` is None if the log does not tell.
    """

    row: int
    terminal: str
    arrival: float
    until_in: float | None
    until_out: float
    boxes: int | None


class LeftOutRow(NamedTuple):
    """A row of a log that no figure rests on. `reason` is the kind of `cause` that it has."""

    row: int
    reason: str
    cause: str


class Log(NamedTuple):
    """Without dates, all visits fall on one day."""

    visits: list[LoggedVisit]
    left_out: list[LeftOutRow]
    dated: bool


def read_log(table: Table, draft: Draft) -> Log:
    _settle_columns(table)
    left_out = _leave_out_other_places(table, draft)
    terminals = table.read("terminal", draft.places, required=True)
    times = read_times(table, _TIMES, (), (LOG_DAYS + 2) * DAY)
    spans = read_column(table, "turn_min", "minutes")
    counts = read_column(table, "boxes", "whole")
    arrivals = _dated(table, times["arrival"], times["date"])
    outs = on_dates(times["time_out"], times["date_out"])
    unreadable = table.take_row_faults()
    for number, faults in unreadable.items():
        cause = "; ".join(
            str(fault).partition(f"row {number}")[2].lstrip(",: ") for fault in faults
        )
        left_out.append(LeftOutRow(number, "unreadable", cause))
    if unreadable:
        table.warn(f"left out {rows_in_words(unreadable)} that cannot be read")

    visits = {}
    for index, (terminal, arrival) in enumerate(zip(terminals, arrivals, strict=True)):
        number, span = table.number(index), spans[index]
        if number in unreadable or terminal is None:
            continue
        if not (arrival and arrival.names_time):
            left_out.append(LeftOutRow(number, "incomplete", "has no time of arrival"))
        elif (until_out := _minutes_until(outs[index], arrival, span)) is None:
            left_out.append(LeftOutRow(number, "incomplete", "has no time out"))
        else:
            wall = IN_FORCE.get().wall(arrival.minutes)
            until_in = _minutes_until(times["time_in"][index], arrival, None)
            visits[index] = LoggedVisit(number, terminal, wall, until_in, until_out, counts[index])
    doubts.warn_of_dead_rows(table, _NOT_SERVED)
    doubts.warn_of_lookalikes(
        table, {k: v for k, v in _LOOKALIKES.items() if k not in table.columns}
    )
    once = _each_once(table, visits, left_out)
    table.finish("gate visits")
    return Log(once, left_out, any(time and time.has_date for time in arrivals))


def _settle_columns(table: Table) -> None:
    if "time_out" in table.columns and table.is_guessed("turn_min"):
        table.ignore("turn_min")
    if "arrival" not in table.columns:
        header = table.columns["time_in"].header
        table.rename("time_in", "arrival")
        table.warn(
            f"{quote(header)} is taken for the arrival, so any queue before it is missing from "
            f"the turn times; --columns {quote(f'{header}=arrival')} says that there is none"
        )


def _leave_out_other_places(table: Table, draft: Draft) -> list[LeftOutRow]:
    """A haulier's log may also hold the yard, customers, and terminals that this site lacks."""
    others: dict[object, str] = {}
    for cell in table.values("terminal"):
        if cells.fits(cells.label, cell):
            found = draft.places.near(cells.label(cell))
            if draft.terminals.keys().isdisjoint(found):
                others[cell] = f"{quote(cells.label(cell))} is no terminal of the site"
    column = table.cells("terminal")
    unknown = Counter(cell for cell in column if cell in others and not draft.places.knows(cell))
    for cell, rows in unknown.most_common(_STRANGERS_NAMED):
        name = cells.label(cell)
        table.warn(
            f"left out {counted(rows, 'row')} at {quote(name)}, which the site lacks unless "
            f"--alias {quote(f'{name}=TERMINAL')} names it{suggestion(name, draft.terminals)}"
        )
    rows_and_cells = list(zip(table.rows, column, strict=True))
    table.rows = [row for row, cell in rows_and_cells if cell not in others]
    return [
        LeftOutRow(row[0], "other place", others[cell])
        for row, cell in rows_and_cells
        if cell in others
    ]


def _dated(table: Table, times: Times, dates: Times) -> Times:
    """People write a day's date once, on its first row."""
    dated: Times = []
    last = None
    for time in on_dates(times, dates):
        if time and time.has_date:
            last = Moment(time.wall // DAY * DAY, True, False, True)
        elif time and last and not time.elapsed:
            table.remark("a row without a date has that of the row above")
            time = time.later(last.wall)._replace(has_date=True)
        dated.append(time)
    return dated


def _minutes_until(time: Moment | None, arrival: Moment, otherwise: float | None) -> float | None:
    """A clock time is the first that follows the arrival, so a visit may run over midnight."""
    if time is None or not time.names_time:
        return otherwise
    if time.names_day and not time.has_date and arrival.has_date:  # 24:10, or 00:10+1
        time = time.later(arrival.wall // DAY * DAY)
    minutes = time.after(arrival).minutes - arrival.minutes
    return minutes - DAY if minutes > _EARLIER_THAN_LATER and not time.names_day else minutes


def _each_once(
    table: Table, visits: dict[int, LoggedVisit], left_out: list[LeftOutRow]
) -> list[LoggedVisit]:
    """One truck's rows with the same times are one visit, of as many boxes as they name.

    Where no truck is named, two may have kept the same times, so only a whole row repeats.
    """
    trucks, ids = table.cells("truck"), table.cells("id")
    alike: dict[object, list[int]] = {}
    for index, visit in visits.items():
        who = cells.fold(str(trucks[index] or "")) or tuple(table.rows[index][1])
        alike.setdefault((who, visit.terminal, visit.arrival, visit.until_out), []).append(index)
    once = []
    for indexes in alike.values():
        first, named = visits[indexes[0]], dict[str, int]()
        for index in indexes:
            row = visits[index].row
            if (earlier := named.setdefault(cells.fold(str(ids[index] or "")), row)) != row:
                left_out.append(LeftOutRow(row, "duplicate", f"repeats row {earlier}"))
        if (boxes := len(named.keys() - {""})) > 1:
            table.remark("a truck's rows with the same times are one visit with several boxes")
            first = first._replace(boxes=max(boxes, first.boxes or 0))
        once.append(first)
    return once
