"""Find a table's header, and read its columns with a place for every fault."""

import datetime as dt
import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from tas.io.encoding import decode
from tas.io.files import blaming, read_bytes
from tas.io.tables import cells, grids, headers
from tas.io.tables.grids import Grid
from tas.io.tables.headers import Layout, Match
from tas.io.tables.time_cells import DateOrder
from tas.model.errors import Fault, InputError
from tas.model.text import counted, printable, quote

Value = TypeVar("Value")

_HEADER_WITHIN = 50
_TOTAL = re.compile(r"((grand|sub) ?)?(totals?|sum|summe|gesamt)\b|合计|总计", re.I)
_STANDS_IN = {"id": "count", "start": "period", "end": "period"}


@dataclass
class Reading:
    """One reading of some files: the user's settings, and the faults found so far."""

    day: dt.date | None = None
    date_order: DateOrder | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    encoding: str | None = None
    on_note: Callable[[str], object] | None = None
    faults: list[tuple[str, Fault]] = field(default_factory=list)
    headers_seen: set[str] = field(default_factory=set)

    def note(self, source: str, text: str) -> None:
        if self.on_note and text:
            self.on_note(printable(f"{source}: {text}"))

    def add(self, error: InputError) -> None:
        self.faults += [(error.source, fault) for fault in error.faults]

    def raise_faults(self) -> None:
        sources = {source for source, _ in self.faults}
        if len(sources) == 1:
            raise InputError([fault for _, fault in self.faults], sources.pop())
        if sources:
            raise InputError(
                Fault(", ".join(filter(None, (printable(source), fault.place))), fault.cause)
                for source, fault in self.faults
            )


class Column(NamedTuple):
    """Where a column stands in the file. `cell` is where its values are kept, if elsewhere."""

    at: int
    header: str
    unit: str
    cell: int | None = None


class Header(NamedTuple):
    """A row as a header: the columns that best name each field, and the fields it lacks."""

    position: int
    titles: list[str]
    fields: dict[str, list[Column]]
    missing: list[str]

    @property
    def fit(self) -> tuple[int, int]:
        return -len(self.missing), len(self.fields)


class Table:
    """The rows under a header, read one column at a time."""

    def __init__(self, grid: Grid, header: Header, reading: Reading) -> None:
        self.grid, self.reading = grid, reading
        self.columns = {name: found[0] for name, found in header.fields.items()}
        used = {column.at for column in self.columns.values()}
        self.ignored = [t for at, t in enumerate(header.titles) if t and at not in used]
        self.rows: list[grids.Row] = []
        self._faults: list[tuple[int, int, Fault]] = []
        self._remarks: list[str] = []
        skipped = []
        name_columns = [self.columns[key].at for key in ("id", "terminal") if key in self.columns]
        body = grid.rows[header.position + 1 :]
        if body and self._take_units(body[0][1]):
            del body[0]
        for number, row in body:
            values = [cells.tidy(cell) for cell in row]
            values += [None] * (len(header.titles) - len(values))
            for at in name_columns:  # NA and None can be names
                if values[at] is None and at < len(row) and isinstance(cell := row[at], str):
                    values[at] = cell.strip() if cell.strip().isalpha() else None
            filled = [values[at] for at in used if values[at] is not None]
            if grid.delimiter and (cause := _misshapen(values, len(header.titles), grid.delimiter)):
                self._faults.append((number, -1, Fault(self._row_place(number), cause)))
            elif filled and not self._is_furniture(values):
                self.rows.append((number, values))
            elif any(value is not None for value in values):
                skipped.append(str(number))
        if skipped:
            which = ", ".join(skipped[:10]) + (", ..." if len(skipped) > 10 else "")
            self.remark(f"skipped as a total, a heading or a comment: row {which}")

    def _take_units(self, row: Sequence[object]) -> bool:
        """Take the units from a second header row, if this is one."""
        texts = {at: str(cell) for at, cell in enumerate(row) if cells.tidy(cell) is not None}
        if "terminal" not in self.columns or re.search(r"\d", "".join(texts.values())):
            return False
        for column in self.columns.values():  # a header that is merged down into this row
            if texts.get(column.at) == column.header:
                del texts[column.at]
        units = {at: headers.unit_of(f"in {text}") for at, text in texts.items()}
        if self.columns["terminal"].at in texts or not any(units.values()):
            return False
        for name, column in self.columns.items():
            self.columns[name] = column._replace(unit=column.unit or units.get(column.at, ""))
        return True

    def _is_furniture(self, values: Sequence[object]) -> bool:
        """A repeated header, or a line of totals."""
        if all(values[column.at] == column.header for column in self.columns.values()):
            return True
        if "terminal" not in self.columns:
            return False
        first = next(at for at, value in enumerate(values) if value is not None)
        terminal = self.columns["terminal"].at
        if first == terminal:
            alone = "start" in self.columns and values[self.columns["start"].at] is None
            return alone and bool(_TOTAL.match(str(values[first])))
        return values[terminal] is None and bool(_TOTAL.match(str(values[first])))

    def cells(self, name: str) -> list[object]:
        if name not in self.columns:
            return [None] * len(self.rows)
        column = self.columns[name]
        at = column.at if column.cell is None else column.cell
        return [row[at] for _, row in self.rows]

    def read(
        self, name: str, parse: Callable[[object], Value], *, required: bool = False
    ) -> list[Value | None]:
        """The column's values. A bad cell becomes a fault, and None."""
        values: list[Value | None] = []
        known: dict[str, Value] = {}
        for index, cell in enumerate(self.cells(name)):
            value = known.get(cell) if isinstance(cell, str) else None
            if cell is None and required:
                self.fault(index, name, "is empty, but needs a value")
            elif cell is not None and value is None:
                try:
                    value = parse(cell)
                except ValueError as error:
                    self.fault(index, name, str(error))
                else:
                    if isinstance(cell, str):
                        known[cell] = value
            values.append(value)
        return values

    def number(self, index: int) -> int:
        return self.rows[index][0]

    def _row_place(self, number: int) -> str:
        return (f"sheet {quote(self.grid.sheet)}, " if self.grid.sheet else "") + f"row {number}"

    def place(self, index: int, name: str) -> str:
        column = self.columns[name]
        letter = f"{column_letter(column.at)} " if self.grid.sheet or self.grid.delimiter else ""
        return f"{self._row_place(self.number(index))}, column {letter}{quote(column.header)}"

    def fault(self, index: int, name: str, cause: str) -> None:
        fault = Fault(self.place(index, name), cause)
        self._faults.append((self.number(index), self.columns[name].at, fault))

    def remark(self, text: str) -> None:
        self._remarks.append(text)

    def finish(self, what: str = "", always: bool = True) -> None:
        """Hand over the faults in the order of the rows, and say what was read."""
        self.reading.faults += [(self.grid.source, fault) for *_, fault in sorted(self._faults)]
        source = self.grid.source + (f", sheet {quote(self.grid.sheet)}" if self.grid.sheet else "")
        read = [
            f"{quote(column.header)} as {name}" + (f" in {column.unit}" if column.unit else "")
            for name, column in sorted(self.columns.items(), key=lambda item: item[1].at)
        ]
        if always:
            rows = counted(len(self.rows), "row")
            self.reading.note(source, f"{rows} of {what}; read {', '.join(read)}")
        if self.ignored:
            self.reading.note(source, f"ignored {', '.join(map(quote, self.ignored))}")
        for remark in dict.fromkeys(self._remarks):
            self.reading.note(source, remark)


def column_letter(at: int) -> str:
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)


def _misshapen(values: Sequence[object], width: int, delimiter: str) -> str | None:
    if extra := [value for value in values[width:] if value is not None]:
        return (
            f"{quote(extra[0])} lies beyond the last column; "
            f"a value with {quote(delimiter)} in it needs quotes"
        )
    for value in values:
        spans_lines = isinstance(value, str) and ("\n" in value or "\r" in value)
        if spans_lines and str(value).count(delimiter) >= max(2, width - 1):
            return f"{quote(value)} runs on into the next rows; is a quote left open?"
    return None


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
        if grids.is_workbook(data):
            return find_table(grids.workbook_grids(data, path), layout, reading)
        known = [*names, *headers.CHINESE_WORDS, *reading.columns]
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
    return Table(grid, header, reading)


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
            column = Column(at, title, match.unit)
            ranked.setdefault(match.field, {}).setdefault(match.rank, []).append(column)
    fields = {name: by_rank[min(by_rank)] for name, by_rank in ranked.items()}
    missing = [
        name
        for name in layout.required
        if name not in fields and _STANDS_IN.get(name) not in fields
    ]
    return Header(position, titles, fields, missing)
