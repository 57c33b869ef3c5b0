"""Read a column by its kind, with the unit that its header or its cells give."""

import datetime as dt
import re
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from tas.io.tables import cells
from tas.io.tables.headers import UNITS, unit_of, words_of
from tas.io.tables.site_fields import Kind
from tas.io.tables.table import Table
from tas.model.text import quote
from tas.model.times import clock_minutes

LIGHTEST_T, _HEAVIEST_T = 0.2, 150  # wide of any real box, to tell the units apart

_KG = {"t": 1000.0, "kg": 1.0, "lb": 0.45359237, "short tons": 907.18474}
_WITH_UNIT = {unit: re.compile(f"(.*\\d) ?(?:{UNITS[unit]})\\.?", re.I) for unit in _KG}
_UNIT_COLUMN = re.compile(r"\b(uom|units?|unidad|measure)\b|einheit|单位")
_CURRENCY = re.compile(r"^(?:[$€£¥]|[A-Z]{3} )\s*|\s?(?:[$€£¥元]|(?<=\d )[A-Z]{3})$")
_SCALES = {
    "minutes": {
        "mins?|minutes?|minuten|minutos": 1,
        "h|hrs?|hours?|std|horas": 60,
        "s|secs?|seconds": 1 / 60,
    },
    "km": {"kms?": 1, "mi|miles?": 1.609344, "m|met(?:re|er)s": 0.001},
}


def read_column(table: Table, name: str, kind: Kind, *, required: bool = False) -> list[Any]:
    if name not in table.columns:
        return [None] * len(table.rows)
    if kind == "tonnes":
        return _weights(table, name)
    parse = parser(kind, table.columns[name].header, table.cells(name))
    return table.read(name, parse, required=required)


def parser(kind: Kind, header: str, column: Sequence[object]) -> Callable[[object], Any]:
    """What reads one cell of this column."""
    plain: dict[Kind, Callable[[object], Any]] = {
        "text": cells.label,
        "texts": cells.label,
        "names": cells.labels,
        "flag": cells.yes,
        "feet": cells.size,
        "latitude": partial(cells.degrees, most=90),
        "longitude": partial(cells.degrees, most=180),
    }
    if kind in plain:
        return plain[kind]
    mark = cells.decimal_mark(map(_without_currency, column) if kind == "money" else column)
    if kind == "money":
        return lambda cell: cells.number(_without_currency(cell), mark)
    if kind in _SCALES:
        return partial(_measure, kind, _scale(kind, words_of(header))[1] or 1, mark)
    if kind == "fuel":
        return partial(_fuel, words_of(header), mark)
    return partial(cells.whole if kind == "whole" else cells.number, mark=mark)


def _without_currency(cell: object) -> object:
    return _CURRENCY.sub("", cell) if isinstance(cell, str) else cell


def _scale(kind: str, text: str) -> tuple[str, float | None]:
    """The text without the unit that ends it, and that unit in minutes or kilometres."""
    for words, scale in _SCALES[kind].items():
        if found := re.search(f"(?<![^\\W\\d])(?:{words})\\.?$", text, re.I):
            return text[: found.start()].strip(), scale
    return text, None


def _measure(kind: str, scale: float, mark: str | None, cell: object) -> float:
    if kind == "minutes" and isinstance(cell, dt.time | dt.timedelta):
        return clock_minutes(cell) if isinstance(cell, dt.time) else cell.total_seconds() / 60
    if isinstance(cell, str):
        if kind == "minutes" and (found := re.fullmatch(r"(\d{1,3}):([0-5]\d)(?::00)?", cell)):
            return 60.0 * int(found[1]) + int(found[2])
        if not cell[-1].isdigit():
            cell, own = _scale(kind, cell)
            scale = own or scale
    value = cells.number(cell, mark)
    return value if scale == 1 else round(value * scale, 6)


def _fuel(header: str, mark: str | None, cell: object) -> float:
    if re.search(r"\b(mpg|gal|gallons?|mi|miles?|km (per )?l)\b", header):
        raise ValueError("is in a unit that tas does not convert; use litres and kilometres")
    return cells.number(cell, mark) / (100 if "100" in header else 1)


def _split_unit(cell: object) -> tuple[object, str]:
    if isinstance(cell, str) and not cell[-1].isdigit():
        for unit, pattern in _WITH_UNIT.items():
            if found := pattern.fullmatch(cell):
                return found[1], unit
    return cell, ""


def _take_row_units(table: Table, stated: str) -> None:
    """Join each weight with its unit from a column such as UOM, unless its header has one."""
    for at, title in table.unread().items():
        if not (_UNIT_COLUMN.search(words_of(title)) or at == table.columns["weight"].at + 1):
            continue
        column = [row[at] for _, row in table.rows]
        units = {cell: unit_of(f"in {cell}") for cell in set(column) - {None}}
        if not units or not all(unit in _KG for unit in units.values()):
            continue
        if not stated:
            table.take("weight_unit", at)
            pairs = zip(table.cells("weight"), column, strict=True)
            table.replace("weight", [_with_unit(cell, units.get(unit)) for cell, unit in pairs])
        elif set(units.values()) != {stated}:
            header = table.header("weight")
            table.warn(f"{quote(title)} names other units, but {header} is read in {stated}")
        return


def _with_unit(cell: object, unit: str | None) -> object:
    if unit and isinstance(cell, int | float) and not isinstance(cell, bool):
        return f"{cell:.4f} {unit}"  # with three decimals, it could pass for thousands
    return f"{cell} {unit}" if unit and isinstance(cell, str) and cell[-1].isdigit() else cell


def _weights(table: Table, name: str) -> list[float | None]:
    column = table.columns[name]
    stated = next((unit for unit in (column.unit, unit_of(column.header)) if unit in _KG), "")
    if name == "weight":
        _take_row_units(table, stated)
    amounts = [_split_unit(cell) for cell in table.values(name)]
    mark = cells.decimal_mark(amount for amount, _ in amounts)
    flag = f", or use --columns {quote(column.header + '=weight_kg')} (or weight_lb)"

    def tonnes(cell: object) -> float:
        amount, own_unit = _split_unit(cell)
        unit = own_unit or stated or "t"
        scale = _KG[unit] / 1000
        value = cells.number(amount, mark, lambda n: LIGHTEST_T <= n * scale <= _HEAVIEST_T)
        if not (own_unit or stated) and (value > _HEAVIEST_T or not is_clear(amount)):
            fix = "put one in the header" + flag * (name == "weight")
            raise ValueError(f"{quote(cell)} has no unit; {fix}")
        if value * scale > _HEAVIEST_T and not column.header.endswith("_t"):
            raise ValueError(f"{quote(cell)} is {value * scale:,.0f} t, more than any box weighs")
        return value if unit == "t" else round(value * scale, 9)

    def is_clear(amount: object) -> bool:
        """Without a unit, 26,800 could be tonnes, kilograms or pounds."""
        try:
            return cells.number(amount, mark) <= _HEAVIEST_T
        except ValueError:
            return False

    weights = table.read(name, tonnes)
    if not stated and any(weights) and any(amount and not unit for amount, unit in amounts):
        table.remark(f"{quote(column.header)} names no unit, and is read as tonnes")
    return weights
