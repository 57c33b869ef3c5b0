"""A problem from its site file and the day's tables."""

import os
import re
from collections.abc import Callable, Mapping

from tas.io.encoding import decode
from tas.io.files import blaming, read_bytes
from tas.io.json import json_files
from tas.io.table_options import with_remembered
from tas.io.tables import cells, headers
from tas.io.tables.context import Reading
from tas.io.tables.draft import Draft
from tas.io.tables.headers import Layout
from tas.io.tables.order_table import read_orders
from tas.io.tables.period_grids import as_list
from tas.io.tables.period_table import read_periods
from tas.io.tables.place_tables import read_sites
from tas.io.tables.road_tables import read_roads
from tas.io.tables.site_workbook import SiteWorkbook
from tas.io.tables.table import Table
from tas.io.tables.table_finder import find_table, open_grids
from tas.io.tables.truck_table import read_trucks
from tas.io.tables.workbook_grids import is_workbook, workbook_grids
from tas.model.bulk import in_bulk
from tas.model.clock_change import calendar_of, moved
from tas.model.distances import fill_distances
from tas.model.errors import Fault, InputError
from tas.model.origin import Origin
from tas.model.problem import FORMATS, Problem
from tas.model.raw_values import Values, records
from tas.model.table_settings import TableSettings
from tas.model.text import quote, suggestion
from tas.model.validation import plain, planning_day, validate

# Each table needs what those before it add: places, tags, types of transaction, customers.
_READERS: tuple[tuple[Layout, Callable[[Table, Draft], None]], ...] = (
    (headers.SITES, read_sites),
    (headers.TRUCKS, read_trucks),
    (headers.PERIODS, read_periods),
    (headers.ORDERS, read_orders),
    (headers.ROADS, read_roads),
)
TABLES = tuple(layout.name for layout, _ in _READERS)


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
        draft = Draft(values)
        if tables and not (draft.terminals or draft.sites or book):
            raise InputError("names no terminals for the tables to refer to")
        beside = with_remembered(reading, _remembered(values)) if tables else reading
    with calendar_of(values).in_force():
        _read_tables(draft, book, tables, beside, site_only)
    if reading.headers_seen or not reading.faults:  # else no table could be opened
        require_named_columns(reading, beside if "orders" in tables else reading, path)
    if not reading.faults:
        _fill_gaps(values, path, reading, listed=draft.grew or bool(book))
    elif not book and not draft.grew:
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


def _site(path: str, reading: Reading) -> tuple[Values, list[Fault], SiteWorkbook | None]:
    """The site's values on the planning day, and the faults that only its text shows."""
    data = read_bytes(path)
    if is_workbook(data):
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


def _remembered(values: Values) -> TableSettings:
    try:
        return validate(TableSettings, plain(values.get("tables") or {}), None, [])
    except InputError:
        return TableSettings()  # its faults come with those of the whole problem


def _read_tables(
    draft: Draft,
    book: SiteWorkbook | None,
    tables: Mapping[str, object],
    reading: Reading,
    site_only: bool,
) -> None:
    for layout, read in _READERS:
        try:
            if layout is headers.ROADS and book:
                for title in book.lists():
                    read(find_table([book.sheet(title)], layout, book.reading), draft)
            if layout.name in tables:
                source = tables[layout.name]
                names = [*draft.places.names, *(draft.places.aliases or ()), *draft.groups]
                grids = open_grids(source, layout, reading, names)
                if layout is headers.PERIODS:
                    grids = [as_list(grid, draft, reading) for grid in grids]
                with blaming(grids[0].source if grids else layout.name):
                    read(find_table(grids, layout, reading), draft)
            elif book and layout in (headers.PERIODS, headers.ORDERS):
                if site_only and not book.has(layout.name):
                    continue
                read(book.table(layout), draft)
        except InputError as error:
            reading.add(error)
        if layout is headers.SITES:
            add_aliases(draft, reading)


def add_aliases(draft: Draft, reading: Reading) -> None:
    for alias, name in reading.aliases.items():
        if alias in draft.places.names and name not in draft.places.names:
            alias, name = name, alias
        try:
            draft.add_aliases(draft.places(name), [alias])
        except ValueError as error:
            reading.add(InputError(str(error), "aliases"))


def require_named_columns(given: Reading, remembered: Reading, path: str) -> None:
    """A flag must find its column. A filter that the site remembers should."""
    named = [(header, "columns") for header in given.columns]
    named += [(header, "carry") for header in given.carry]
    named += [(condition.header, "where") for condition in given.where]
    named += [(each.header, "") for each in remembered.where if each not in given.where]
    for header, option in named:
        if cells.fold(header) not in given.headers_seen:
            cause = f"no table has a column {quote(header)}" + suggestion(
                header, given.headers_seen
            )
            if option:
                given.add(InputError(cause, option))
            else:
                given.warnings.append((path, Fault("its row filter is not applied", cause)))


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
