"""The sheets of a workbook, with each cell as its user sees it."""

import io
import zipfile
from collections.abc import Iterator

from tas.io.files import OLD_OFFICE
from tas.io.tables.grids import Grid
from tas.io.tables.ods_sheets import ods_sheets
from tas.io.tables.sheet import Budget, Sheet, shown
from tas.io.tables.workbook_markup import markups
from tas.model import limits
from tas.model.errors import InputError
from tas.model.text import quote

MAX_UNPACKED_BYTES = limits.MAX_FILE_BYTES


def workbook_grids(data: bytes, source: str) -> list[Grid]:
    """Every sheet of an .xlsx, .xls or .ods file. A formula gives the value saved with it."""
    try:
        return [sheet.grid(source) for sheet in _sheets(data, Budget())]
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # damage can show anywhere, and a Rust panic is no Exception
        kind = ".ods" if source.lower().endswith(".ods") else ".xlsx"
        kind = "old .xls" if data.startswith(OLD_OFFICE) else kind
        raise InputError(f"is not a readable {kind} workbook: {quote(error)}") from None


def _sheets(data: bytes, budget: Budget) -> Iterator[Sheet]:
    if data.startswith(OLD_OFFICE):
        from tas.io.tables.xls_sheets import xls_sheets

        yield from xls_sheets(data, budget)
        return
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
            raise InputError(f"unpacks past the limit of {MAX_UNPACKED_BYTES // 2**20} MB")
        names = archive.namelist()
        if "content.xml" in names:
            parts = (name for name in ("styles.xml", "content.xml") if name in names)
            yield from ods_sheets(map(archive.open, parts), budget)
        else:
            yield from _xlsx_sheets(data, archive, budget)


def _xlsx_sheets(data: bytes, archive: zipfile.ZipFile, budget: Budget) -> Iterator[Sheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    visible = {s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible}
    for name, markup in markups(archive):
        budget.spend(markup.height * markup.width, markup.height)  # calamine holds the rectangle
        source, sheet = book.get_sheet_by_name(name), Sheet(name, budget, name not in visible)
        sheet.hidden_rows, sheet.struck = markup.hidden, markup.struck
        sheet.rows = {
            number: [shown(cell, markup.formats.get((number, at))) for at, cell in enumerate(row)]
            for number, row in enumerate(source.to_python(skip_empty_area=False), 1)
            if row.count("") < len(row)
        }
        for (number, at), cell in markup.unreadable.items():
            sheet.put(number, at, cell)
        for (top, left), (bottom, right) in source.merged_cell_ranges or ():
            sheet.merged.append((range(top + 1, bottom + 2), range(left, right + 1)))
        yield sheet
