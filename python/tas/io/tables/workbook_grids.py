"""The sheets of a workbook, with each cell as its user sees it."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator

from tas.io.tables.grids import MAX_ROWS, Grid
from tas.io.tables.workbook_markup import markups
from tas.model import limits
from tas.model.errors import InputError
from tas.model.text import quote
from tas.model.times import spreadsheet_span

MAX_UNPACKED_BYTES = limits.MAX_FILE_BYTES
MAX_CELLS = 30_000_000

_OLD_OFFICE = b"\xd0\xcf\x11\xe0"


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", _OLD_OFFICE))


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """Every sheet of a workbook. A formula gives the value that was saved with it."""
    if data.startswith(_OLD_OFFICE):
        raise InputError("is an old .xls workbook, or has a password; save it as a plain .xlsx")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
            if "content.xml" in archive.namelist():
                raise InputError("is an OpenDocument file; save it as .xlsx or .csv")
            return list(_sheets(data, source, archive))
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage can show anywhere, and a Rust panic is no Exception
        raise InputError(f"is not a readable .xlsx workbook: {quote(error)}") from None


def _sheets(data: bytes, source: str, archive: zipfile.ZipFile) -> Iterator[Grid]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    shown = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
    cells = 0
    for name, markup in markups(archive):
        cells += markup.height * markup.width  # calamine holds the whole rectangle
        if markup.height > MAX_ROWS or cells > MAX_CELLS:
            raise InputError(f"is past the limit of {MAX_ROWS:,} rows or {MAX_CELLS:,} cells")
        sheet = book.get_sheet_by_name(name)
        rows = {
            number: [_shown(cell, markup.formats.get((number, at))) for at, cell in enumerate(row)]
            for number, row in enumerate(sheet.to_python(skip_empty_area=False), 1)
            if row.count("") < len(row)
        }
        for (number, at), cell in markup.unreadable.items():
            _put(rows.setdefault(number, []), at, cell)
        spans: dict[int, list[range]] = {}
        for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
            numbers = range(top + 1, min(bottom + 1, markup.height) + 1)
            if (cells := cells + len(numbers)) > MAX_CELLS:
                raise InputError(f"has merged cells past the limit of {MAX_CELLS:,} cells")
            if left < len(first := rows.get(top + 1, [])):
                for number in filter(rows.__contains__, numbers):
                    _put(rows[number], left, first[left])
                    if right > left:
                        spans.setdefault(number, []).append(range(left, right + 1))
        yield Grid(
            source,
            sorted(rows.items()),
            name,
            hidden=name not in shown,
            hidden_rows=markup.hidden,
            struck=dict(markup.struck),
            spans=spans,
        )


def _put(row: list[object], at: int, cell: object) -> None:
    row += [None] * (at + 1 - len(row))
    row[at] = cell


def _shown(cell: object, number_format: str | None) -> object:
    """A cell's value, with what its format adds: leading zeros, or that a date has a time."""
    padded = number_format is not None and not number_format.strip("0")
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return f"{int(cell):0{len(number_format or '')}}" if padded else int(cell)
    if type(cell) is dt.date and number_format:
        cell = dt.datetime.combine(cell, dt.time())
    return None if cell == "" else spreadsheet_span(cell)
