"""Find a table's sheet, delimiter and header."""

import os
from collections.abc import Iterable, Sequence

from tas.io.encoding import decode
from tas.io.files import blaming, is_workbook, read_bytes
from tas.io.tables import cells, grids, headers
from tas.io.tables.context import Reading
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Column, Layout, Match
from tas.io.tables.table import Header, Table, defaults_for
from tas.io.tables.web_sheets import declared_encoding, is_web_page, unpacked, web_sheets
from tas.io.tables.workbook_grids import workbook_grids
from tas.model.errors import Fault, InputError
from tas.model.text import quote

_HEADER_WITHIN = 50
_SET = {"terminal": ", or give all rows one with --set 'terminal=NAME'"}
_STANDS_IN = {
    "id": ("count",),
    "start": ("period",),
    "terminal": ("origin", "destination"),
    "name": ("group",),
    "km": ("minutes",),
    "arrival": ("time_in",),
    "time_out": ("turn_min",),
}


def open_grids(
    source: object, layout: Layout, reading: Reading, names: Iterable[str]
) -> list[Grid]:
    """The sheets of a file, a DataFrame or a list. `names` may occur in them."""
    if isinstance(source, str | os.PathLike):
        return _file_grids(read_bytes(source), os.fspath(source), layout, reading, names)
    with blaming(layout.name):
        grid = grids.rows_grid(source, layout.name)
    if not grid.rows:
        grid.rows.append((0, layout.required))
    return [grid]


def file_table(
    data: bytes, path: str, layout: Layout, reading: Reading, names: Iterable[str]
) -> Table:
    with blaming(path):
        return find_table(_file_grids(data, path, layout, reading, names), layout, reading)


def _file_grids(
    data: bytes, path: str, layout: Layout, reading: Reading, names: Iterable[str]
) -> list[Grid]:
    with blaming(path):
        if is_workbook(data):
            return workbook_grids(data, path)
        known = [*names, *headers.CHINESE_WORDS, *reading.columns, *reading.carry]
        known += [condition.header for condition in reading.where]
        data = unpacked(data)
        text, note, doubtful = decode(
            data, reading.encoding or declared_encoding(data), known, strict=False
        )
        if text[:1000].rstrip("\0").count("\0") > 3 or text.startswith("%PDF"):
            raise InputError("is not a table; save it as .csv or .xlsx")
        reading.note(path, note, doubtful)
        if is_web_page(text):
            return [sheet.grid(path) for sheet in web_sheets(text)]

        def fit(delimiter: str) -> tuple[tuple[int, int], int, int]:
            head = grids.text_grid(text[:200_000], delimiter, path, 10 * _HEADER_WITHIN)
            header = best_header(head, layout, reading)
            return header.fit, len(header.titles), sum(len(row) for _, row in head.rows)

        return [grids.text_grid(text, max(grids.DELIMITERS, key=fit), path)]


def find_table(sheets: Sequence[Grid], layout: Layout, reading: Reading) -> Table:
    """The table on the sheet that is named for it, or else on the only sheet that has one."""
    found = [(grid, best_header(grid, layout, reading)) for grid in sheets if grid.rows]
    source = sheets[0].source if sheets else ""
    if not found:
        raise InputError("is empty", source)
    whole = [(grid, header) for grid, header in found if not header.missing]
    named = [pair for pair in whole if cells.fold(pair[0].sheet) in layout.sheets]
    whole = named or [pair for pair in whole if not pair[0].hidden] or whole
    if len(whole) > 1:
        listed = " and ".join(quote(grid.sheet) for grid, _ in whole)
        wanted = quote((layout.sheets or (layout.name,))[0].title())
        raise InputError(
            f"sheets {listed} could each be the {layout.name}; name one {wanted}", source
        )
    grid, header = whole[0] if whole else max(found, key=lambda pair: pair[1].fit)
    if layout in headers.NAMEABLE:
        reading.headers_seen.update(map(cells.fold, header.titles))
    place = f"sheet {quote(grid.sheet)}" if grid.sheet else ""
    titles = ", ".join(quote(title, 30) for title in header.titles[:30] if title)
    causes = {name: f"no column for {name} among {titles}" for name in header.missing}
    for name, columns in header.fields.items():
        if len(columns) > 1:
            causes[name] = f"{' and '.join(quote(c.header) for c in columns)} could each be {name}"
    fix = "; say which it is with --columns 'HEADER={}'" if layout in headers.NAMEABLE else ""
    faults = [
        Fault(place, cause + fix.format(name) + (_SET.get(name, "") if fix else ""))
        for name, cause in causes.items()
    ]
    if faults:
        raise InputError(faults, source)
    return Table(grid, header, layout, reading)


def best_header(grid: Grid, layout: Layout, reading: Reading) -> Header:
    best = Header(0, [], {}, [*layout.required, ""])
    for position, (_, row) in enumerate(grid.rows[:_HEADER_WITHIN]):
        header = _as_header(position, row, layout, reading)
        if not header.missing and len(header.fields) > 1:
            return header
        wider = not best.fields and len(header.titles) > len(best.titles)
        under_a_title = not header.missing and position == best.position + 1
        if header.fit > best.fit or wider or under_a_title:
            best = header
    return best


def _as_header(position: int, row: Sequence[object], layout: Layout, reading: Reading) -> Header:
    titles = ["" if cell is None else str(cell).strip().lstrip("\ufeff") for cell in row]
    daily = layout in (headers.ORDERS, headers.PERIODS, headers.LOG)
    given = reading.columns if daily or (layout in headers.NAMEABLE and not reading.in_site) else {}
    named = {cells.fold(title): headers.NAMED[name] for title, name in given.items()}
    ranked: dict[str, dict[int, list[Column]]] = {}
    for at, title in enumerate(titles[:1000]):
        match = headers.recognise(title, layout) if title else None
        name, unit = named.get(cells.fold(title), ("", ""))
        if name in layout.fields:
            match = Match(name, unit or headers.unit_of(title), -1)
        # Customer=ignore is meant for the orders, and not for the list of customers.
        if match and (name != "ignore" or (not daily and match.field in layout.required)):
            column = Column(at, title, match.unit, match.rank)
            ranked.setdefault(match.field, {}).setdefault(match.rank, []).append(column)
    fields = {name: by_rank[min(by_rank)] for name, by_rank in ranked.items()}
    known = {*fields, *(defaults_for(layout, reading, fields) if fields else ())}
    missing = [n for n in layout.required if known.isdisjoint((n, *_STANDS_IN.get(n, ())))]
    return Header(position, titles, fields, missing)
