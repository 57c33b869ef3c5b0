"""A problem as a workbook to edit, as `site_workbook` reads it back."""

import datetime as dt
from collections.abc import Sequence
from operator import attrgetter

from tas.io.tables.cells import guard
from tas.io.tables.section import Cell, Section
from tas.io.tables.site_workbook import MATRICES, SETTINGS
from tas.io.tables.workbook_writer import Book
from tas.model.places import Terminal
from tas.model.problem import Matrix, Problem
from tas.model.times import DAY, clock


def render(problem: Problem) -> bytes:
    terminals, book = problem.terminals, Book()

    def add(title: str, columns: dict[str, int], rows: Sequence[Sequence[object]]) -> None:
        book.add(Section(title, columns, [[_cell(value) for value in row] for row in rows]))

    add(
        "Site",
        {"Setting": 24, "Value": 26, "Meaning": 56},
        [
            (
                s.title,
                attrgetter(s.path)(problem),
                s.meaning + ("" if s.required else " (optional)"),
            )
            for s in SETTINGS
        ],
    )
    add(
        "Orders",
        {"Container": 18, "Terminal": 20}
        | dict.fromkeys(("Size", "Count", "Weight (t)", "Ready", "Cut-off"), 11),
        [
            (o.id, o.terminal, o.size, o.count, o.weight_t, _time(o.ready), _time(o.due))
            for o in problem.orders
        ],
    )
    add(
        "Periods",
        {"Terminal": 20} | dict.fromkeys(("Start", "End", "Quota 40", "Quota 20", "Quota"), 11),
        [
            (t.name, _start(p.start, t), _time(p.end), p.quota_40, p.quota_20, p.quota)
            for t in terminals
            for p in t.periods
        ],
    )
    add(
        "Terminals",
        {"Terminal": 20, "Opens": 11, "Closes": 11},
        [(t.name, _time(t.opens), _time(t.closes, t.closes == t.opens)) for t in terminals],
    )
    add(
        "Turn times",
        {"Terminal": 20, "From": 11, "Queue (min)": 14, "Operation (min)": 16},
        [
            (t.name, _time(turn.start), turn.queue_min, turn.operation_min)
            for t in terminals
            for turn in t.turn_times
        ],
    )
    for key, title in MATRICES.items():
        if (matrix := getattr(problem, key)) is not None:
            book.add(_matrix(problem, title, key.rpartition("_")[2], matrix))
    return book.to_bytes()


def _matrix(problem: Problem, title: str, unit: str, matrix: Matrix) -> Section:
    names = [guard(terminal.name, typed=True) for terminal in problem.terminals]
    corner, yard = f"From \\ to ({unit})", "Yard"
    while yard in names:
        yard += "*"
    rows = [[name, *map(_cell, row)] for name, row in zip([yard, *names], matrix, strict=True)]
    return Section(title, {corner: 20} | dict.fromkeys([yard, *names], 14), rows)


def _cell(value: object) -> Cell:
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        return repr(value)  # a number cell keeps 15 digits
    if isinstance(value, str | dt.date):
        return guard(str(value), typed=True)
    return value if isinstance(value, int | float) else None


def _time(minutes: float | None, name_day: bool = False) -> str | None:
    if minutes is None:
        return None
    if minutes % 1:
        return f"{minutes!r} min"
    return clock(minutes) + ("+0" if name_day and minutes < DAY else "")


def _start(minutes: float, terminal: Terminal) -> str | None:
    """A slot before the gate opens would be taken for tomorrow's, unless it names its day."""
    return _time(minutes, minutes < terminal.opens and minutes + DAY < terminal.closes)
