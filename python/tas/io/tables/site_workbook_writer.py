"""A problem as a workbook to edit, as `site_workbook` reads it back."""

import datetime as dt
from collections.abc import Mapping, Sequence
from typing import Any

from tas.io.tables import site_fields
from tas.io.tables.cells import guard, listed
from tas.io.tables.section import Cell, Section
from tas.io.tables.site_fields import MATRICES, NOTE, TYPE_QUOTA, Field, Kind
from tas.io.tables.workbook_writer import Book
from tas.model.calendar import IN_FORCE
from tas.model.distances import without_estimates
from tas.model.places import Terminal
from tas.model.problem import FORMATS, Problem
from tas.model.times import DAY, clock

_ORDERS_1 = (
    Field("id", "Container", "text"),
    Field("terminal", "Terminal", "text"),
    Field("size", "Size", "feet"),
    Field("count", "Count", "whole"),
    Field("weight_t", "Weight (t)", "tonnes"),
    Field("ready", "Ready", "time"),
    Field("due", "Cut-off", "time"),
)
_ORDERS = (
    _ORDERS_1[0],
    Field("origin", "From", "text"),
    Field("terminal", "To", "text"),
    *_ORDERS_1[2:6],
    Field("collect_by", "Collect by", "time"),
    Field("deliver_from", "Deliver from", "time"),
    _ORDERS_1[6],
    Field("via.site", "Via", "text"),
    Field("via.minutes", "Via (min)", "minutes"),
    Field("via.earliest", "Via earliest", "time"),
    Field("via.latest", "Via latest", "time"),
    Field("via.weight_t", "Via weight (t)", "tonnes"),
    Field("collect_type", "Collect type", "text"),
    Field("drop_type", "Drop type", "text"),
    Field("collect_slot.start", "Collect slot start", "time"),
    Field("collect_slot.end", "Collect slot end", "time"),
    Field("drop_slot.start", "Drop slot start", "time"),
    Field("drop_slot.end", "Drop slot end", "time"),
    Field("needs", "Needs", "names"),
    Field("skip_cost", "Skip cost", "number"),
)
_UNSAID = {"collect_type": "collect", "drop_type": "drop"}
_STARTS = {"closes": "opens", "back_by": "starts_from"}


def render(problem: Problem) -> bytes:
    """A day of version 1 gets only the rows, columns and sheets of that version."""
    newer, book = problem.format != FORMATS[0], Book()
    sections = [
        _settings(problem, newer),
        _orders(problem, newer),
        _periods(problem),
        _records("Terminals", site_fields.TERMINALS[: None if newer else 3], problem.terminals),
        _turn_times(problem),
    ]
    if newer:
        sections.append(_records("Sites", site_fields.SITES, problem.sites))
        sections.append(_records("Trucks", site_fields.TRUCKS, problem.fleet.groups))
    for key, matrix in without_estimates(problem).items():
        sections.append(_matrix(problem, MATRICES[key], key.rpartition("_")[2], matrix))
    for section in sections:
        book.add(section.fitted())
    return book.to_bytes()


def _settings(problem: Problem, newer: bool) -> Section:
    rows: list[list[Cell]] = []
    for setting in site_fields.SETTINGS if newer else site_fields.SETTINGS_1:
        meaning = setting.meaning + ("" if setting.required else " (optional)")
        if setting.path == "fleet.trucks" and problem.fleet.groups:
            meaning = "The most of those on the sheet 'Trucks' to use (optional)"
        if setting.kind != "texts":
            rows.append([setting.title, _field(problem, setting.path, setting.kind), meaning])
            continue
        texts = _get(problem, setting.path) or ()
        texts = [f"{k}={v}" for k, v in texts.items()] if isinstance(texts, Mapping) else texts
        rows += [[setting.title, _cell(text), meaning] for text in texts or [None]]
    return Section("Site", {"Setting": 24, "Value": 26, "Meaning": 56}, rows)


def _orders(problem: Problem, newer: bool) -> Section:
    section = _records("Orders", _ORDERS if newer else _ORDERS_1, problem.orders)
    keys = dict.fromkeys(key for order in problem.orders for key in order.notes)
    rows = [
        [*row, *(_cell(order.notes.get(key)) for key in keys)]
        for row, order in zip(section.rows, problem.orders, strict=True)
    ]
    return Section(section.title, section.columns | _own_columns(NOTE, keys), rows)


def _periods(problem: Problem) -> Section:
    periods = [(gate, period) for gate in problem.terminals for period in gate.periods]
    types = dict.fromkeys(name for _, period in periods for name in period.quota_by_type or ())
    rows: list[list[Cell]] = [
        [
            *(_cell(gate.name), _start(p.start, gate), _time(p.end)),
            *(p.quota_40, p.quota_20, p.quota, *map(p.limit, types)),
        ]
        for gate, p in periods
    ]
    columns = {"Terminal": 20} | dict.fromkeys(
        ("Start", "End", "Quota 40", "Quota 20", "Quota"), 11
    )
    return Section("Periods", columns | _own_columns(TYPE_QUOTA, types), rows)


def _own_columns(prefix: str, names: Mapping[str, None]) -> dict[str, int]:
    return {prefix + guard(name, typed=True): 0 for name in names}


def _turn_times(problem: Problem) -> Section:
    rows = [
        [_cell(gate.name), _time(turn.start), _cell(turn.queue_min), _cell(turn.operation_min)]
        for gate in problem.terminals
        for turn in gate.turn_times
    ]
    return Section("Turn times", {field.title: 0 for field in site_fields.TURN_TIMES}, rows)


def _records(title: str, fields: Sequence[Field], records: Sequence[object]) -> Section:
    rows = [[_field(record, field.key, field.kind) for field in fields] for record in records]
    return Section(
        title,
        {
            field.title: 11 if len(field.title) < 8 and field.kind not in ("text", "names") else 0
            for field in fields
        },
        rows,
    )


def _matrix(problem: Problem, title: str, unit: str, matrix: Sequence[Sequence[object]]) -> Section:
    names = [guard(place.name, typed=True) for place in problem.places[1:]]
    corner, yard = f"From \\ to ({unit})", "Yard"
    while yard in names:
        yard += "*"
    while corner in names:
        corner = f"*{corner}"
    rows = [[name, *map(_cell, row)] for name, row in zip([yard, *names], matrix, strict=True)]
    return Section(title, {corner: 20} | dict.fromkeys([yard, *names], 14), rows)


def _get(record: Any, path: str) -> Any:
    for key in path.split("."):
        record = record and getattr(record, key)
    return record


def _field(record: object, path: str, kind: Kind) -> Cell:
    value = _get(record, path)
    if value is None or value == _UNSAID.get(path):
        return None
    if kind == "time":  # an end at its start would be taken for the next day's
        part, dot, key = path.rpartition(".")
        return _time(value, key in _STARTS and value == _get(record, part + dot + _STARTS[key]))
    if kind == "names":  # a group's empty list replaces the fleet's tags
        return listed(value) if value or path == "tags" else None
    if kind == "flag":
        return "yes" if value else None
    return _cell(value)


def _cell(value: object) -> Cell:
    if isinstance(value, float) and float(f"{value:.15g}") != value:
        return repr(value)  # a number cell keeps 15 digits
    if isinstance(value, str | dt.date):
        return guard(str(value), typed=True)
    return value if isinstance(value, int | float) else None


def _time(minutes: float, name_day: bool = False) -> str:
    if minutes % 1 or IN_FORCE.get().is_repeated(minutes):
        return f"{minutes!r} min"
    return clock(minutes) + ("+0" if name_day and "+" not in clock(minutes) else "")


def _start(minutes: float, terminal: Terminal) -> str:
    """A slot in the small hours would be taken for tomorrow's, unless it names its day."""
    return _time(minutes, minutes < terminal.opens and minutes + DAY < terminal.closes + 60)
