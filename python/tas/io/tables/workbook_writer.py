"""Workbooks whose sheets are ready to print, and whose text is never a formula."""

import datetime as dt
import io
import textwrap
from collections.abc import Collection, Sequence
from functools import cache, lru_cache
from typing import Any

from xlsxwriter import Workbook

from tas.io.tables.section import Cell, Section, width_of
from tas.model.text import printable

_A4 = 9
_TALLEST_ROW = 409
_MAX_PAGE_BREAKS = 1023
_CELL = {"valign": "top", "align": "left", "bottom": 1, "bottom_color": "#D0D5DB"}
_STYLES: dict[str, dict[str, object]] = {
    "title": {"bold": True, "font_size": 14, "num_format": "@"},
    "valid": {"font_color": "#1A6B3A"},
    "partial": {"font_color": "#8A5300", "bold": True},
    "invalid": {"font_color": "#B3261E", "bold": True, "font_size": 13},
    "header": {"bold": True, "bg_color": "#E4E9EF", "bottom": 1, "num_format": "@"},
    "text": {**_CELL, "num_format": "@", "text_wrap": True},
    "number": _CELL,
    "money": {**_CELL, "num_format": "#,##0.00"},
}
_MARKS: dict[str, dict[str, object]] = {
    "stop": {"top": 1, "top_color": "#8893A0"},
    "rest": {"italic": True, "bg_color": "#F2F5F8"},
    "risky": {"bg_color": "#FDECEA"},
    "done": {"font_color": "#6F7985"},
}


class Book:
    """`heading` is repeated at the top of every printed page, as (style, text) lines."""

    def __init__(self, heading: Sequence[tuple[str, str]] = ()) -> None:
        self._file = io.BytesIO()
        self._book = Workbook(self._file, {"in_memory": True})
        # A fixed date, so that the same plan gives the same bytes.
        self._book.set_properties({"created": dt.datetime(2000, 1, 1)})
        self._styles = cache(self._formats)
        self._heading = heading

    def _formats(self, marks: str) -> dict[str, Any]:
        marked = {key: value for mark in marks.split() for key, value in _MARKS[mark].items()}
        return {name: self._book.add_format(style | marked) for name, style in _STYLES.items()}

    def add(
        self,
        section: Section,
        *,
        page_starts: Collection[int] = (),
        floats: str = "number",
        unprinted: int = 0,
    ) -> None:
        """Add a sheet. Its last `unprinted` columns stay off the paper."""
        sheet, top = self._book.add_worksheet(section.title), len(self._heading)
        printed = list(section.columns.values())[: len(section.columns) - unprinted]
        sheet.set_default_row(18)
        for row, (style, text) in enumerate(self._heading):
            sheet.set_row(row, 22)
            sheet.write_string(row, 0, _inert(text), self._styles("")[style])
        for column, (header, width) in enumerate(section.columns.items()):
            sheet.set_column(column, column, width)
            sheet.write_string(top, column, _inert(header), self._styles("")["header"])
        for row, cells in enumerate(section.rows, top + 1):
            if (lines := max(map(_lines, cells, printed))) > 1:
                sheet.set_row(row, min(_TALLEST_ROW, 3 + 15 * lines))  # LibreOffice fits no row
            styles = self._styles(section.marks[row - top - 1] if section.marks else "")
            for column, cell in enumerate(cells):
                if isinstance(cell, str):
                    sheet.write_string(row, column, _inert(cell), styles["text"])
                elif cell is None:
                    sheet.write_blank(row, column, None, styles["number"])
                else:
                    style = styles[floats if isinstance(cell, float) else "number"]
                    sheet.write_number(row, column, cell, style)
        sheet.freeze_panes(top + 1, 0)
        sheet.repeat_rows(0, top)
        sheet.set_paper(_A4)
        sheet.set_landscape()
        sheet.set_margins(left=0.5, right=0.5)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")
        if unprinted:
            sheet.print_area(0, 0, top + len(section.rows), len(printed) - 1)
        if len(page_starts) <= _MAX_PAGE_BREAKS:
            sheet.set_h_pagebreaks([top + 1 + row for row in page_starts if row])

    def to_bytes(self) -> bytes:
        self._book.close()
        return self._file.getvalue()


@lru_cache(maxsize=4096)
def _inert(text: str) -> str:
    """The library would pass text that starts with <r> on as markup."""
    return printable(f"'{text}" if text.startswith("<r>") else text)


@lru_cache(maxsize=4096)
def _lines(cell: Cell, width: int) -> int:
    """About how many lines a cell wraps into."""
    if not isinstance(cell, str) or (needed := width_of(cell)) <= width:
        return 1
    return max(1, len(textwrap.wrap(cell, max(1, round(len(cell) * width / needed)))))
