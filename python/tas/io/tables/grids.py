"""Cells in rows, from a text file, a workbook, a DataFrame or a list."""

import csv
import dataclasses
import datetime as dt
import decimal
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

from tas.model import limits
from tas.model.errors import Fault, InputError
from tas.model.text import quote
from tas.model.times import spreadsheet_span

DELIMITERS = ("\t", ";", ",", "|")
MAX_UNPACKED_BYTES = limits.MAX_FILE_BYTES
MAX_ROWS = 2**20
MAX_CELLS = 30_000_000

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
_FORMULA = re.compile(rb"<(?:\w+:)?f[ >]")
_MERGED_DOWN = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,7}):\1(\d{1,7})"')

Row = tuple[int, Sequence[object]]


class Grid(NamedTuple):
    """Numbered rows. `sheet` names a workbook's sheet, and `delimiter` that of a text file."""

    source: str
    rows: list[Row]
    sheet: str = ""
    delimiter: str = ""
    hidden: bool = False


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OFFICE))


def text_grid(text: str, delimiter: str, source: str, most: int | None = None) -> Grid:
    lines = io.StringIO(text.rstrip("\x1a\0"), newline="")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    rows: list[Row] = []
    try:
        for number, row in enumerate(islice(reader, most), 1):
            if any(row):
                rows.append((number, row))
            if len(rows) > MAX_ROWS:
                raise InputError(f"has more than the limit of {MAX_ROWS:,} rows")
    except csv.Error:
        if most is None:
            place = f"after row {rows[-1][0] if rows else 0}"
            raise InputError([Fault(place, "a cell never ends; is a quote left open?")]) from None
    return Grid(source, rows, delimiter=delimiter)


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """Every sheet of a workbook. A formula gives the value that was saved with it."""
    if data.startswith(_OLD_OFFICE):
        raise InputError("is an old .xls workbook, or has a password; save it as a plain .xlsx")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive, warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and other parts that are not read
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
            if "content.xml" in archive.namelist():
                raise InputError("is an OpenDocument file; save it as .xlsx or .csv")
            return list(_sheets(data, source, archive))
    except InputError:
        raise
    except Exception as error:  # a damaged file can fail anywhere in the zip and XML readers
        raise InputError(f"is not a readable .xlsx workbook: {quote(error)}") from None


def _sheets(data: bytes, source: str, archive: zipfile.ZipFile) -> Iterator[Grid]:
    from openpyxl import load_workbook

    @cache
    def load(data_only: bool) -> Any:
        book = load_workbook(io.BytesIO(data), True, data_only=data_only, keep_links=False)
        for sheet in book.worksheets:
            sheet.reset_dimensions()  # exports often misstate them
        return book

    cells = 0
    for sheet in load(True).worksheets:
        markup = archive.read(sheet._worksheet_path)  # the quick reader shows no merged cells
        rows: dict[int, list[object]] = {}
        formulas: Iterator[Sequence[object]] = iter(())
        if _FORMULA.search(markup):
            formulas = load(False)[sheet.title].iter_rows(values_only=True)
        for number, row in enumerate(sheet.iter_rows(), 1):
            cells += len(row)
            if number > MAX_ROWS or cells > MAX_CELLS:
                raise InputError(f"is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
            values = [_shown(cell) for cell in row]
            for at, formula in enumerate(next(formulas, ())):
                if formula is not None and values[at] is None and row[at].data_type == "n":
                    values[at] = str(formula)  # never worked out, which is not the same as empty
            if any(value is not None for value in values):
                rows[number] = values
        _fill_merged(rows, markup)
        yield Grid(source, list(rows.items()), sheet.title, hidden=sheet.sheet_state != "visible")


def _fill_merged(rows: dict[int, list[object]], markup: bytes) -> None:
    """A cell that is merged down a column, such as a terminal's name, holds for all its rows."""
    from openpyxl.utils import column_index_from_string

    filled = 0
    for letters, first, last in _MERGED_DOWN.findall(markup):
        at, top = column_index_from_string(letters.decode()) - 1, rows.get(int(first), [])
        filled += max(0, int(last) - int(first)) * (at + 1)
        if filled > MAX_CELLS:
            raise InputError(f"has merged cells past the limit of {MAX_CELLS:,} cells")
        for number in range(int(first) + 1, int(last) + 1):
            if at < len(top) and (row := rows.get(number)):
                row += [None] * (at + 1 - len(row))
                row[at] = top[at]


def _shown(cell: Any) -> object:
    """A cell's value, with what its format adds: leading zeros, or that a date has no time."""
    value = cell.value
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return f"{value:0{len(cell.number_format)}}"
    if isinstance(value, dt.datetime) and value.year > 1900 and value.time() == dt.time():
        return value if "h" in cell.number_format.lower() else value.date()
    return spreadsheet_span(value)


def rows_grid(table: Any, source: str) -> Grid:
    """A DataFrame, a list of records, or a list of lists that starts with the header."""
    if hasattr(table, "itertuples"):
        if any(name is not None and name not in table.columns for name in table.index.names):
            table = table.reset_index()
        table = table.astype(object).where(table.notna(), None)
        return _grid(source, list(table.columns), table.itertuples(index=False, name=None))
    if isinstance(table, Mapping | bytes) or not isinstance(table, Iterable):
        kind = type(table).__name__
        raise InputError(f"must be a file's path, a list of rows or a DataFrame, not {kind}")
    rows = [_record(row) for row in islice(table, MAX_ROWS + 1)]
    if len(rows) > MAX_ROWS:
        raise InputError(f"has more than the limit of {MAX_ROWS:,} rows")
    if all(isinstance(row, Mapping) for row in rows):
        header = list({key: None for row in rows for key in row})
        return _grid(source, header, ([row.get(key) for key in header] for row in rows))
    if all(isinstance(row, list | tuple) for row in rows):
        return _grid(source, rows[0], rows[1:])
    raise InputError("its rows must all be dicts, or all be lists with the header first")


def _record(row: Any) -> Any:
    if dataclasses.is_dataclass(row):
        return {field.name: getattr(row, field.name) for field in dataclasses.fields(row)}
    return row._asdict() if hasattr(row, "_asdict") else row


def _grid(source: str, header: Sequence[object], rows: Iterable[Sequence[object]]) -> Grid:
    body = [(number, [_plain(cell) for cell in row]) for number, row in enumerate(rows, 1)]
    return Grid(source, [(0, header), *body] if header else [])


def _plain(cell: Any) -> object:
    if cell is None or type(cell) in (str, int, float):
        return cell
    if type(cell).__name__ in ("NAType", "NaTType"):
        return None
    if isinstance(cell, decimal.Decimal):
        return float(cell)
    if type(cell).__name__ in ("datetime64", "timedelta64"):
        return cell.astype(f"{type(cell).__name__}[us]").item()
    return cell.item() if getattr(cell, "shape", None) == () else cell
