"""A problem from its site file and the day's tables."""

import os
import re
from collections.abc import Mapping
from typing import TYPE_CHECKING

from tas.io.encoding import decode
from tas.io.files import blaming, is_workbook, read_bytes
from tas.io.json import json_files
from tas.io.tables.context import Reading
from tas.model.bulk import in_bulk
from tas.model.clock_change import calendar_of, moved
from tas.model.distances import fill_distances
from tas.model.errors import Fault, InputError
from tas.model.origin import Origin
from tas.model.problem import FORMATS, Problem
from tas.model.raw_values import Values, records
from tas.model.validation import plain, planning_day

if TYPE_CHECKING:
    from tas.io.tables.site_workbook import SiteWorkbook


@in_bulk()
def read_problem(
    path: str, tables: Mapping[str, object], reading: Reading, site_only: bool = False
) -> Problem:
    """`tables` has the source of each table that is given, by its name.

    If the `site_only` is wanted, the file may lack orders and periods.
    """
    with blaming(path):
        values, faults, book = _site(path, reading)
        if site_only:
            values.setdefault("orders", [])
            for _, terminal in records(values, "terminals"):
                terminal.setdefault("periods", [])
    listed = bool(book)
    if book or tables or reading.aliases or reading.columns or reading.carry or reading.where:
        from tas.io.day_tables import add_tables

        listed |= add_tables(values, path, book, tables, reading, site_only)
    if not reading.faults:
        _fill_gaps(values, path, reading, listed)
    elif not listed:
        _add_site_faults(values, faults, path, reading, tables)
    reading.raise_faults()
    try:
        problem = Problem.from_dict(values, faults)
    except InputError as error:
        reading.add_placed(error.faults, path)
        reading.raise_faults()
    problem.origin = Origin(reading.hand_over_warnings(), unread=tuple(reading.unread))
    if (periods := tables.get("periods")) is not None:
        name = f" {os.path.basename(periods)}" if isinstance(periods, str | os.PathLike) else ""
        problem.origin = problem.origin._replace(periods=f"{'the' if name else 'a'} table{name}")
    return problem


def _site(path: str, reading: Reading) -> tuple[Values, list[Fault], "SiteWorkbook | None"]:
    """The site's values on the planning day, and the faults that only its text shows."""
    data = read_bytes(path)
    if is_workbook(data):
        from tas.io.tables.site_workbook import SiteWorkbook
        from tas.io.tables.workbook_grids import workbook_grids

        book = SiteWorkbook(workbook_grids(data, path), path, reading)
        values = book.values()
        reading.day = book.reading.day
        return values, [], book
    if path.lower().endswith((".csv", ".tsv", ".xls")):
        raise InputError(
            "is one table, not a whole problem: give the site file first, and the table "
            "after --orders or --periods. `tas example --output site.xlsx` writes a site file"
        )
    text, note, doubtful = decode(data, reading.encoding)
    reading.note(path, note, doubtful)
    values, faults = json_files.load(text, FORMATS)
    if reading.day and values.get("time_zone"):  # its minutes are those of its own day
        values = moved(
            plain(values), calendar_of(values), calendar_of(values | {"date": reading.day})
        )
    reading.day = reading.day or planning_day(values)
    return values | ({"date": reading.day} if reading.day else {}), faults, None


def _fill_gaps(values: Values, path: str, reading: Reading, listed: bool) -> None:
    try:
        reading.warnings += [(path, Fault("", text)) for text in fill_distances(values, listed)]
    except InputError as error:
        reading.add(InputError(error.faults, path))


def _add_site_faults(
    values: Values, faults: list[Fault], path: str, reading: Reading, tables: Mapping[str, object]
) -> None:
    """List the site file's own faults together with those of the tables."""
    values = plain(values | {"orders": []} if "orders" in tables else values)
    try:
        fill_distances(values)
        Problem.from_dict(values, faults)
    except InputError as error:
        parts = {"periods": r"terminals\[\d+\]\.periods", "trucks": r"fleet\.(groups|trucks)"}
        replaced = [pattern for name, pattern in parts.items() if name in tables]
        own = (f for f in error.faults if not any(re.match(p, f.place) for p in replaced))
        reading.add(InputError(own, path))
