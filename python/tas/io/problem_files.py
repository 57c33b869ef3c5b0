"""A problem from its site file and the day's tables."""

import datetime as dt
import os
import re
from collections.abc import Callable
from typing import Any

from tas.io.encoding import decode
from tas.io.files import blaming, read_bytes
from tas.io.json import json_files
from tas.io.tables import cells, headers
from tas.io.tables.context import Reading
from tas.io.tables.order_doubts import Hours
from tas.io.tables.order_table import read_orders
from tas.io.tables.period_table import read_periods
from tas.io.tables.site_workbook import SiteWorkbook
from tas.io.tables.table import Table
from tas.io.tables.table_finder import open_table
from tas.io.tables.workbook_grids import is_workbook, workbook_grids
from tas.model.errors import Fault, InputError
from tas.model.origin import Origin
from tas.model.problem import FORMATS, Problem
from tas.model.text import quote, suggestion
from tas.model.times import to_minutes
from tas.model.validation import planning_day


def read_problem(path: str, orders: object, periods: object, reading: Reading) -> Problem:
    data, book = read_bytes(path), None
    faults: list[Fault] = []
    with blaming(path):
        if is_workbook(data):
            book = SiteWorkbook(workbook_grids(data, path), path, reading)
            values = book.values()
        elif path.lower().endswith((".csv", ".tsv")):
            raise InputError(
                "is one table, not a whole problem: give the site file first, and the table "
                "after --orders or --periods. `tas example --output site.xlsx` writes a site file"
            )
        else:
            text, note = decode(data, reading.encoding)
            reading.note(path, note)
            values, faults = json_files.load(text, FORMATS)
            reading.day = reading.day or planning_day(values)
    if reading.day:
        values["date"] = reading.day

    terminals = _terminals(values)
    names = cells.Names("terminal", terminals)
    hours = _hours(terminals, reading.day)

    def part(
        source: object, layout: headers.Layout, read: Callable[[Table, Any, Hours], Any]
    ) -> Any:
        try:
            if source is not None:
                return read(open_table(source, layout, reading, terminals), names, hours)
            return read(book.table(layout), names, hours) if book else None
        except InputError as error:
            reading.add(error)
            return None

    if terminals or book:  # without any, every row would be at fault for the site's sake
        if (found := part(orders, headers.ORDERS, read_orders)) is not None:
            values["orders"] = found
        for name, slots in (part(periods, headers.PERIODS, read_periods) or {}).items():
            terminals[name]["periods"] = slots
    elif orders is not None or periods is not None:
        raise InputError("names no terminals for the tables to refer to", path)
    _require_named_columns(reading)
    if reading.faults and not book:
        _add_site_faults(values, faults, path, reading, orders is not None, periods is not None)
    reading.raise_faults()
    try:
        problem = Problem.from_dict(values, faults)
    except InputError as error:
        raise InputError(map(book.placed, error.faults) if book else error.faults, path) from None
    problem.origin = Origin(reading.hand_over_warnings())
    if periods is not None:
        name = f" {os.path.basename(periods)}" if isinstance(periods, str | os.PathLike) else ""
        problem.origin = problem.origin._replace(periods=f"{'the' if name else 'a'} table{name}")
    return problem


def _terminals(values: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """The site's terminals by name, as far as they can be made out before validation."""
    listed = values.get("terminals")
    return {
        str(terminal["name"]): terminal
        for terminal in (listed if isinstance(listed, list) else ())
        if isinstance(terminal, dict) and isinstance(terminal.get("name"), str | int)
    }


def _hours(terminals: dict[str, dict[str, Any]], day: dt.date | None) -> Hours:
    hours = {}
    for name, terminal in terminals.items():
        try:
            hours[name] = to_minutes(terminal["opens"], day), to_minutes(terminal["closes"], day)
        except (KeyError, ValueError):
            continue
    return hours


def _require_named_columns(reading: Reading) -> None:
    named = [(header, "columns") for header in reading.columns]
    for header, option in named + [(condition.header, "where") for condition in reading.where]:
        if cells.fold(header) not in reading.headers_seen:
            cause = f"no table has a column {quote(header)}"
            reading.add(InputError(cause + suggestion(header, reading.headers_seen), option))


def _add_site_faults(
    values: dict[str, Any],
    faults: list[Fault],
    path: str,
    reading: Reading,
    new_orders: bool,
    new_periods: bool,
) -> None:
    """List the site file's own faults together with those of the tables."""
    try:
        Problem.from_dict(values | {"orders": []} if new_orders else values, faults)
    except InputError as error:
        replaced = re.compile(r"terminals\[\d+\]\.periods")
        own = (f for f in error.faults if not (new_periods and replaced.match(f.place)))
        reading.add(InputError(own, path))
