"""The day's tables, read into the values of its site."""

from collections.abc import Callable, Mapping

from tas.io.files import blaming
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
from tas.model.clock_change import calendar_of
from tas.model.errors import Fault, InputError
from tas.model.raw_values import Values
from tas.model.table_settings import TableSettings
from tas.model.text import quote, suggestion
from tas.model.validation import plain, validate

# Each table needs what those before it add: places, tags, types of transaction, customers.
_READERS: tuple[tuple[Layout, Callable[[Table, Draft], None]], ...] = (
    (headers.SITES, read_sites),
    (headers.TRUCKS, read_trucks),
    (headers.PERIODS, read_periods),
    (headers.ORDERS, read_orders),
    (headers.ROADS, read_roads),
)
TABLES = tuple(layout.name for layout, _ in _READERS)


def add_tables(
    values: Values,
    path: str,
    book: SiteWorkbook | None,
    tables: Mapping[str, object],
    reading: Reading,
    site_only: bool,
) -> bool:
    """Whether they have added places. Their faults go to the `reading`."""
    with blaming(path):
        draft = Draft(values)
        if tables and not (draft.terminals or draft.sites or book):
            raise InputError("names no terminals for the tables to refer to")
        beside = with_remembered(reading, _remembered(values)) if tables else reading
    with calendar_of(values).in_force():
        _read_tables(draft, book, tables, beside, site_only)
    if reading.headers_seen or not reading.faults:  # else no table could be opened
        require_named_columns(reading, beside if "orders" in tables else reading, path)
    return draft.grew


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
