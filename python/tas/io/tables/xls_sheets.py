"""The sheets of an Excel 97-2003 workbook.

calamine reads these too, but it drops errors, hidden rows and formats without a word.
"""

import datetime as dt
import io
import re
from collections.abc import Iterator
from typing import Any

import xlrd

from tas.io.tables.sheet import Budget, Sheet, shown, span_of, telling
from tas.model.errors import InputError

_ENCRYPTED = "EncryptedPackage".encode("utf-16-le")
_FIRST_DATE = 367  # a smaller number in a date's format is a time past 24:00
_EASTERN_TIMES = range(32, 36)  # built-in formats of Chinese, Japanese and Korean Excel


def xls_sheets(data: bytes, budget: Budget) -> Iterator[Sheet]:
    try:
        book = xlrd.open_workbook(
            file_contents=data,
            logfile=io.StringIO(),
            formatting_info=True,
            on_demand=True,
            ragged_rows=True,
        )
    except Exception as error:
        if _ENCRYPTED in data or "encrypted" in str(error):
            raise InputError("has a password; save it without one") from None
        raise
    formats = [_format(book, style.format_key) for style in book.xf_list]
    struck = [book.font_list[style.font_index].struck_out for style in book.xf_list]
    for index in range(book.nsheets):
        source = book.sheet_by_index(index)
        sheet = Sheet(source.name, budget, hidden=bool(source.visibility))
        for row in range(source.nrows):
            for at, cell in enumerate(source.row(row)):
                if cell.value != "":
                    sheet.put(row + 1, at, _value(cell, formats[cell.xf_index], book.datemode))
                    if struck[cell.xf_index]:
                        sheet.struck[row + 1].add(at)
        sheet.hidden_rows = {row + 1 for row, how in source.rowinfo_map.items() if how.hidden}
        for top, bottom, left, right in source.merged_cells:
            sheet.merged.append((range(top + 1, bottom + 1), range(left, right)))
        book.unload_sheet(index)
        yield sheet


def _format(book: Any, key: int) -> str:
    code = (key in book.format_map and book.format_map[key].format_str) or ""
    return code or ("h:mm" if key in _EASTERN_TIMES else "")


def _value(cell: Any, code: str, datemode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype != xlrd.XL_CELL_DATE or not 0 <= cell.value < 10**6:
        return shown(cell.value, telling(code))
    if cell.value < _FIRST_DATE or re.search(r"\[h", code, re.I):
        return span_of(cell.value * 86400)
    moment: dt.datetime = xlrd.xldate_as_datetime(cell.value, datemode)
    return moment if cell.value % 1 else shown(moment.date(), telling(code))
