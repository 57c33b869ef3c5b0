"""Find a table's sheet, delimiter and header."""

import os
from collections.abc import Iterable, Sequence

from tas.io.encoding import decode
from tas.io.files import blaming, read_bytes
from tas.io.tables import cells, grids, headers
from tas.io.tables.context import Reading
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Layout, Match
from tas.io.tables.table import Column, Header, Table
from tas.io.tables.workbook_grids import is_workbook, workbook_grids
from tas.model.errors import Fault, InputError
from tas.model.text import quote

_HEADER_WITHIN = 50
_STANDS_IN = {"id": "count", "start": "period", "end": "period"}


def open_table(source: object, layout: Layout, reading: Reading, names: Iterable[str]) -> Table:
    """The table in a file, a DataFrame or a list. `names` may occur in it."""
    if isinstance(source, str | os.PathLike):
        return file_table(read_bytes(source), os.fspath(source), layout, reading, names)
    with blaming(layout.name):
        grid = grids.rows_grid(source, layout.name)
        if not grid.rows:
            grid.rows.append((0, layout.required))
        return find_table([grid], layout, reading)


def file_table(
    data: bytes, path: str, layout: Layout, reading: Reading, names: Iterable[str]
) -> Table:
    with blaming(path):
        if is_workbook(data):
            return find_table(workbook_grids(data, path), layout, reading)
        known = [*names, *headers.CHINESE_WORDS, *reading.columns]
        known += [condition.header for condition in reading.where]
        text, note = decode(data, reading.encoding, known, strict=False)
        if text[:1000].rstrip("\0").count("\0") > 3 or text.startswith("%PDF"):
            raise InputError("is not a table; save it as .csv or .xlsx")
        reading.note(path, note)

        def fit(delimiter: str) -> tuple[tuple[int, int], int]:
            head = grids.text_grid(text[:200_000], delimiter, path, 10 * _HEADER_WITHIN)
            header = _best_header(head, layout, reading)
            return header.fit, len(header.titles)

        grid = grids.text_grid(text, max(grids.DELIMITERS, key=fit), path)
        return find_table([grid], layout, reading)


def find_table(sheets: Sequence[Grid], layout: Layout, reading: Reading) -> Table:
    """The table on the sheet that is named for it, or else on the only sheet that has one."""
    found = [(grid, _best_header(grid, layout, reading)) for grid in sheets if grid.rows]
    if not found:
        raise InputError("is empty")
    whole = [(grid, header) for grid, header in found if not header.missing]
    named = [pair for pair in whole if cells.fold(pair[0].sheet) in layout.sheets]
    whole = named or [pair for pair in whole if not pair[0].hidden] or whole
    if len(whole) > 1:
        listed = " and ".join(quote(grid.sheet) for grid, _ in whole)
        wanted = quote(layout.sheets[0].title())
        raise InputError(f"sheets {listed} could each be the {layout.name}; name one {wanted}")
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
    faults = [Fault(place, cause + fix.format(name)) for name, cause in causes.items()]
    if faults:
        raise InputError(faults)
    return Table(grid, header, layout, reading)


def _best_header(grid: Grid, layout: Layout, reading: Reading) -> Header:
    best = Header(0, [], {}, [*layout.required, ""])
    for position, (_, row) in enumerate(grid.rows[:_HEADER_WITHIN]):
        header = _as_header(position, row, layout, reading)
        if not header.missing:
            return header
        wider = not best.fields and len(header.titles) > len(best.titles)
        if header.fit > best.fit or wider:
            best = header
    return best


def _as_header(position: int, row: Sequence[object], layout: Layout, reading: Reading) -> Header:
    titles = ["" if cell is None else str(cell).strip().lstrip("\ufeff") for cell in row]
    named = {cells.fold(title): headers.NAMED[name] for title, name in reading.columns.items()}
    ranked: dict[str, dict[int, list[Column]]] = {}
    for at, title in enumerate(titles[:1000]):
        match = headers.recognise(title, layout) if title else None
        name, unit = named.get(cells.fold(title), ("", ""))
        if name in layout.fields and layout in headers.NAMEABLE:
            match = Match(name, unit or headers.unit_of(title), -1)
        if match and name != "ignore":
            column = Column(at, title, match.unit, match.rank)
            ranked.setdefault(match.field, {}).setdefault(match.rank, []).append(column)
    fields = {name: by_rank[min(by_rank)] for name, by_rank in ranked.items()}
    missing = [
        name
        for name in layout.required
        if name not in fields and _STANDS_IN.get(name) not in fields
    ]
    return Header(position, titles, fields, missing)
