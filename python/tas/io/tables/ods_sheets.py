"""The sheets of an OpenDocument spreadsheet.

calamine reads these too, but it unrolls repeated rows before any limit can be checked, and tells
nothing of errors or hidden rows.
"""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from typing import IO
from xml.etree.ElementTree import Element, iterparse

from tas.io.tables.cells import UNCALCULATED
from tas.io.tables.sheet import Budget, Sheet, shown, span_of
from tas.model import limits

_DURATION = re.compile(r"(-)?P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")
_CELLS = ("table-cell", "covered-table-cell")
_SPACES = {"s": " ", "tab": "\t", "line-break": "\n"}


def ods_sheets(parts: Iterable[IO[bytes]], budget: Budget) -> Iterator[Sheet]:
    """`parts` are the styles and then the content."""
    struck: set[str] = set()
    hidden: set[str] = set()
    sheet, number = Sheet("", budget), 1
    column_styles: list[tuple[int, str]] = []
    for _, element in (event for part in parts for event in iterparse(part)):
        if (tag := _name(element.tag)) == "style":
            own = _attributes(element)
            looks = {key: value for part in element for key, value in _attributes(part).items()}
            line = looks.get("text-line-through-style")
            if line not in (None, "none") or (not line and own.get("parent-style-name") in struck):
                struck.add(own.get("name", ""))
            if looks.get("display") == "false":
                hidden.add(own.get("name", ""))
        elif tag == "table-column":
            own = _attributes(element)
            end = (column_styles[-1][0] if column_styles else 0) + _count(own, "columns-repeated")
            column_styles.append((end, own.get("default-cell-style-name", "")))
        elif tag == "table-row":
            number += _add_row(sheet, number, element, struck, column_styles)
            element.clear()
        elif tag == "table":
            own = _attributes(element)
            sheet.name, sheet.hidden = own.get("name") or "Sheet", own.get("style-name") in hidden
            yield sheet
            sheet, number, column_styles = Sheet("", budget), 1, []


def _add_row(
    sheet: Sheet, first: int, row: Element, struck: set[str], columns: list[tuple[int, str]]
) -> int:
    """Returns how many rows this one stands for."""
    own, at = _attributes(row), 0
    numbers = range(first, first + _count(own, "rows-repeated"))
    for cell in (cell for cell in row if _name(cell.tag) in _CELLS):
        how = _attributes(cell)
        across = range(at, at + _count(how, "columns-repeated"))
        at = across.stop
        if _name(cell.tag) != _CELLS[0] or (value := _value(cell, how)) is None:
            continue
        sheet.budget.spend(len(numbers) * len(across) - 1, numbers[-1])
        default = next((style for end, style in columns if across.start < end), "")
        down, wide = _count(how, "rows-spanned"), _count(how, "columns-spanned")
        for number in numbers:
            for column in across:
                sheet.put(number, column, value)
            if how.get("style-name", default) in struck:
                sheet.struck[number].update(across)
            if down > 1 or wide > 1:
                columns_merged = range(across.start, across.start + wide)
                sheet.merged.append((range(number, number + down), columns_merged))
            if own.get("visibility") in ("collapse", "filter"):
                sheet.hidden_rows.add(number)
    return len(numbers)


def _value(cell: Element, how: dict[str, str]) -> object:
    text = "\n".join(_text(part) for part in cell if _name(part.tag) == "p")
    kind = how.get("value-type")
    if "error" in (value for key, value in cell.items() if key.endswith("}value-type")):
        return text or "#VALUE!"
    if "value" in how:
        return text if re.fullmatch(r"0\d+", text) else shown(float(how["value"]), None)
    if kind == "date":
        moment = dt.datetime.fromisoformat(how["date-value"])
        if moment.year <= 1900:
            return span_of((moment - dt.datetime(1899, 12, 30)).total_seconds())
        return moment if moment.time() != dt.time() or ":" in text else moment.date()
    if kind == "time" and (found := _DURATION.fullmatch(how["time-value"])):
        days, hours, minutes, seconds = (float(part or 0) for part in found.groups()[1:])
        seconds += ((days * 24 + hours) * 60 + minutes) * 60
        if seconds > limits.MAX_MINUTE * 60:  # a date and time, shown as a time alone
            return dt.datetime(1899, 12, 30) + dt.timedelta(seconds=round(seconds, 3))
        return span_of(-seconds if found[1] else seconds)
    if kind == "boolean":
        return how.get("boolean-value") == "true"
    if "formula" in how and kind is None and len(cell) == 0:
        return UNCALCULATED
    return text or how.get("string-value") or None


def _text(element: Element) -> str:
    if space := _SPACES.get(_name(element.tag)):
        return space * min(int(_attributes(element).get("c", 1)), limits.MAX_TEXT)
    return (element.text or "") + "".join(_text(part) + (part.tail or "") for part in element)


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(f"number-{name}", 1)))


def _attributes(element: Element) -> dict[str, str]:
    return {_name(key): value for key, value in element.items()}


def _name(tag: str) -> str:
    return tag.rpartition("}")[2]
